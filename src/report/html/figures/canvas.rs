//! What all the figures of a page share: the findings that flag rows, and the room that is left.

use maud::{Markup, html};

use super::flags::Flags;
use crate::wording::count;

/// The rows of all plots and tables together. A row takes about 1,300 bytes, with its downloads.
const MOST_ROWS: usize = 2500;
/// Any number of syntheses may name one long List, and have nothing to draw from it.
const MOST_STUDIES_READ: usize = 200_000;

pub struct Canvas<'r> {
    pub flags: Flags<'r>,
    pub studies_read: usize,
    rows_drawn: usize,
    rows_left_out: usize,
    resources_left_out: usize,
}

impl<'r> Canvas<'r> {
    pub fn new(flags: Flags<'r>) -> Self {
        Self { flags, studies_read: 0, rows_drawn: 0, rows_left_out: 0, resources_left_out: 0 }
    }

    pub fn is_full(&self) -> bool {
        self.rows_drawn == MOST_ROWS || self.studies_read > MOST_STUDIES_READ
    }

    /// Takes room for so many rows, and says how many of them fit.
    pub fn reserve(&mut self, rows: usize) -> usize {
        let granted = rows.min(MOST_ROWS - self.rows_drawn);
        self.rows_drawn += granted;
        self.rows_left_out += rows - granted;
        granted
    }

    /// Counts a resource that was not read for reports or studies.
    pub fn pass_over(&mut self) {
        self.resources_left_out += 1;
    }

    pub fn left_out(&self) -> Markup {
        html! {
            @if self.rows_left_out + self.resources_left_out > 0 {
                p.left-out {
                    "There is more evidence than a page has room for. Left out: "
                    (count(self.rows_left_out, "row")) " of plots and tables"
                    @if self.resources_left_out > 0 {
                        ", and any reports or syntheses in " (count(self.resources_left_out, "resource"))
                    }
                    "."
                }
            }
        }
    }
}

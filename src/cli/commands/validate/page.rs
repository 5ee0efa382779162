//! Gathers a run for `--format html`, whose plots reach across the files.

use crate::diagnostic::Report;
use crate::engine::{Engine, Input};
use crate::report::{Summary, html};

/// Past this, only resources with errors are kept; past twice this, none.
const MOST_BYTES: usize = 64 << 20;

#[derive(Default)]
pub struct Page {
    inputs: Vec<Input>,
    reports: Vec<Report>,
    bytes: usize,
    omitted: usize,
}

impl Page {
    pub fn add(&mut self, input: Input, report: Report) {
        let room = if report.is_valid() { MOST_BYTES } else { 2 * MOST_BYTES };
        if self.bytes > room {
            self.omitted += 1;
            return;
        }
        self.bytes += input.bytes.len();
        self.inputs.push(input);
        self.reports.push(report);
    }

    pub fn render(&self, engine: &Engine, summary: &Summary) -> String {
        let Self { inputs, reports, omitted, .. } = self;
        html::page(&html::Run { engine, inputs, reports, summary, omitted: *omitted })
    }
}

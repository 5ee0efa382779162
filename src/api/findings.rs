//! Where a finding is, and how to mend it, for a program that shows or edits the text.

use std::ops::Range;

use crate::diagnostic::{Applicability, Issue, Report};

/// How to mend one finding.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fix {
    /// What it does, as an order: "remove the quotes".
    pub message: String,
    /// Whether it can be applied unseen.
    pub applicability: Applicability,
    /// Each range of bytes, counted as by [`Issue::span`], with the text to put there. They are in
    /// order and do not overlap, so make them from the last to the first.
    pub edits: Vec<(Range<usize>, String)>,
}

impl Report {
    /// Which line of an NDJSON file the resource is, from 1.
    pub fn line(&self) -> Option<usize> {
        self.stream_line
    }
}

impl Issue {
    /// The bytes to edit, in the resource's text as UTF-8 without a byte-order mark. In NDJSON they
    /// count from the start of the line.
    pub fn span(&self) -> Range<usize> {
        self.labels.first().map_or(0..0, |label| label.span.range())
    }

    /// Whether it says that a resource could not be read, so that nothing in that was checked.
    pub fn is_unreadable(&self) -> bool {
        self.is_unreadable
    }

    /// How to mend it, if that can be told.
    pub fn fix(&self) -> Option<Fix> {
        let fix = self.fix.as_ref()?;
        let mut edits: Vec<_> =
            fix.edits.iter().map(|edit| (edit.span.range(), edit.text.clone())).collect();
        edits.sort_by_key(|(span, _)| (span.start, span.end));
        Some(Fix { message: fix.description.clone(), applicability: fix.applicability, edits })
    }
}

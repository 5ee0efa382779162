//! A fix is a list of text edits. `--fix`, the editor and the browser page apply the same ones.

use serde::Serialize;

pub use crate::document::Edit;
use crate::document::Span;

/// Whether a fix can be applied unseen.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Applicability {
    /// It cannot change what the author meant.
    Safe,
    /// It is a guess.
    Unsafe,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Fix {
    pub applicability: Applicability,
    /// What it does, as an order: "remove the quotes".
    pub description: String,
    /// In the source of the finding's first label. They do not overlap.
    pub edits: Vec<Edit>,
    /// Whether it lets text be checked that could not be, so that more findings are no sign of harm.
    pub is_revealing: bool,
}

impl Fix {
    pub fn safe(description: impl Into<String>, edits: impl IntoIterator<Item = Edit>) -> Self {
        let (description, edits) = (description.into(), edits.into_iter().collect());
        Self { applicability: Applicability::Safe, description, edits, is_revealing: false }
    }

    /// From the first text that it touches to the last.
    pub fn extent(&self) -> Span {
        let spans = || self.edits.iter().map(|edit| edit.span);
        let start = spans().map(|span| span.start).min().unwrap_or(0);
        Span { start, end: spans().map(|span| span.end).max().unwrap_or(start) }
    }

    pub fn revealing(self) -> Self {
        Self { is_revealing: true, ..self }
    }

    pub fn guess(description: impl Into<String>, edits: impl IntoIterator<Item = Edit>) -> Self {
        Self { applicability: Applicability::Unsafe, ..Self::safe(description, edits) }
    }
}

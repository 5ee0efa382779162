//! One thing that can be written at the cursor.

use crate::diagnostic::Edit;
use crate::document::Json;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Category {
    Key,
    Type,
    Code,
    Url,
    Reference,
    Value,
}

pub struct Suggestion {
    pub category: Category,
    pub label: String,
    pub detail: String,
    /// The text to write, in two parts, between which the author goes on.
    pub before_caret: String,
    pub after_caret: String,
    /// What must change elsewhere for the result to be right.
    pub other_edits: Vec<Edit>,
}

impl Suggestion {
    pub(super) fn new(
        category: Category,
        label: &str,
        detail: &str,
        json: impl Into<String>,
    ) -> Self {
        Self {
            category,
            label: label.to_owned(),
            detail: detail.to_owned(),
            before_caret: json.into(),
            after_caret: String::new(),
            other_edits: Vec::new(),
        }
    }

    /// Writes the label as a JSON string.
    pub(super) fn string(category: Category, label: &str, detail: &str) -> Self {
        Self::new(category, label, detail, Json::from(label).to_string())
    }

    pub(super) fn within(mut self, opening: &str, closing: &str) -> Self {
        self.before_caret.insert_str(0, opening);
        self.after_caret.push_str(closing);
        self
    }
}

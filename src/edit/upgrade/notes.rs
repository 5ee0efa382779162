//! What a conversion has to say about a resource, each thing once.

use std::sync::Arc;

use indexmap::IndexMap;

use crate::diagnostic::{Finding, FindingKind, Setting};
use crate::document::{Source, Span};

pub struct Notes {
    source: Arc<Source>,
    /// Where to point if an element is not in the old text.
    start: Span,
    by_message: IndexMap<String, Finding>,
}

impl Notes {
    pub fn new(source: &Arc<Source>, start: Span) -> Self {
        Self { source: Arc::clone(source), start, by_message: IndexMap::new() }
    }

    /// Empty notes on the same text.
    pub fn blank(&self) -> Self {
        Self::new(&self.source, self.start)
    }

    pub fn add(&mut self, kind: &FindingKind, span: Option<Span>, message: String) -> Note<'_> {
        Note(self.by_message.entry(message).or_insert_with_key(|message| {
            Finding::in_text(kind, &self.source, span.unwrap_or(self.start), message)
                .aspect(message)
        }))
    }

    pub fn has_error(&self) -> bool {
        self.by_message.values().any(Finding::is_error)
    }

    pub fn into_findings(self) -> Vec<Finding> {
        self.by_message.into_values().collect()
    }
}

/// A finding that has been added, and may still be given help.
pub struct Note<'n>(&'n mut Finding);

impl Note<'_> {
    pub fn help(self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    pub fn needs(self, setting: Setting) {
        self.0.needs = Some(setting);
    }
}

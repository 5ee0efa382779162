//! What an upgrade has to say about a file, each thing once.

use std::sync::Arc;

use indexmap::IndexMap;

use crate::definitions::Severity;
use crate::diagnostic::{Finding, rules};
use crate::document::{Source, Span};
use crate::wording::count;

pub struct Remarks {
    source: Arc<Source>,
    /// Where to point if an element is not in the old text.
    start: Span,
    by_message: IndexMap<String, Finding>,
}

impl Remarks {
    pub fn new(source: &Arc<Source>, start: Span) -> Self {
        Self { source: Arc::clone(source), start, by_message: IndexMap::new() }
    }

    /// Something that a person must do before the file can be upgraded.
    pub fn obstacle(&mut self, span: Option<Span>, message: String, help: impl Into<String>) {
        self.add(Severity::Error, span, message, Some(help.into()));
    }

    /// An error that the upgraded resource has, and the old one did not.
    pub fn new_error(
        &mut self,
        span: Option<Span>,
        message: String,
        advice: Option<&str>,
        is_allowed: bool,
    ) {
        const WAY_OUT: &str = "mend the old file, or pass --allow-errors and mend the new one";
        let help: Vec<&str> = advice.into_iter().chain((!is_allowed).then_some(WAY_OUT)).collect();
        let help = Some(help.join("; ")).filter(|help| !help.is_empty());
        self.add(Severity::Error, span, message, help);
    }

    /// Says that the upgraded resource is no more valid than the old one, if that is so.
    pub fn inherited_errors(&mut self, number: usize, version: &str) {
        if number > 0 {
            let message =
                format!("the upgrade does not mend the {} that this had", count(number, "error"));
            let help = format!("to see what is wrong, validate it with --fhir-version {version}");
            self.add(Severity::Warning, None, message, Some(help));
        }
    }

    /// A change that a person should look at.
    pub fn review(&mut self, span: Option<Span>, message: String) {
        self.add(Severity::Warning, span, message, None);
    }

    /// Content that went into an extension.
    pub fn kept(&mut self, span: Option<Span>, message: String) {
        self.add(Severity::Info, span, message, None);
    }

    pub fn has_obstacle(&self) -> bool {
        self.by_message.values().any(Finding::is_error)
    }

    pub fn into_findings(self) -> Vec<Finding> {
        self.by_message.into_values().collect()
    }

    fn add(
        &mut self,
        severity: Severity,
        span: Option<Span>,
        message: String,
        help: Option<String>,
    ) {
        self.by_message.entry(message).or_insert_with_key(|message| {
            let span = span.unwrap_or(self.start);
            Finding::in_text(&rules::UPGRADE, &self.source, span, message)
                .severity(severity)
                .aspect(message)
                .maybe_help(help)
        });
    }
}

//! Findings as diagnostics.

use std::sync::Arc;

use lsp_types::{Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, NumberOrString};

use super::capabilities::NAME;
use super::positions::Page;
use crate::definitions::Severity;
use crate::diagnostic::{Issue, Label};

pub fn all(page: &Page) -> Vec<Diagnostic> {
    page.analysis.issues().iter().map(|issue| of_issue(page, issue)).collect()
}

pub fn of_issue(page: &Page, issue: &Issue) -> Diagnostic {
    let severity = match issue.severity {
        Severity::Error => DiagnosticSeverity::ERROR,
        Severity::Warning => DiagnosticSeverity::WARNING,
        Severity::Info => DiagnosticSeverity::INFORMATION,
    };
    let message = match &issue.help {
        Some(help) => format!("{}\nhelp: {help}", issue.message),
        None => issue.message.clone(),
    };
    let related: Vec<_> = match issue.labels.split_first() {
        Some((first, others)) => others.iter().filter_map(|it| related(page, first, it)).collect(),
        None => Vec::new(),
    };
    Diagnostic {
        range: page.positions.range(issue.labels.first().map(|it| it.span).unwrap_or_default()),
        severity: Some(severity),
        code: Some(NumberOrString::String(issue.id.clone())),
        source: Some(NAME.to_owned()),
        message,
        related_information: Some(related).filter(|it| !it.is_empty()),
        ..Diagnostic::default()
    }
}

fn related(page: &Page, first: &Label, label: &Label) -> Option<DiagnosticRelatedInformation> {
    let other_file =
        if Arc::ptr_eq(&first.source, &label.source) { None } else { Some(&*label.source) };
    // VS Code refuses an empty message.
    let message = if label.text.is_empty() { "see also" } else { &label.text };
    let location = page.location(other_file, label.span)?;
    Some(DiagnosticRelatedInformation { location, message: message.to_owned() })
}

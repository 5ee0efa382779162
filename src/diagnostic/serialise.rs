//! A report as programs read it. Fields may be added, but none may change or go.

use serde::{Serialize, Serializer};

use super::fix::{Applicability, Edit};
use super::report::{Issue, Report};
use crate::definitions::Severity;
use crate::document::{Source, Span};

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct ReportFields<'r> {
    file: &'r str,
    #[serde(skip_serializing_if = "Option::is_none")]
    line: Option<usize>,
    resource_type: Option<&'r str>,
    /// The resource's own id.
    #[serde(skip_serializing_if = "Option::is_none")]
    id: Option<&'r str>,
    fhir_version: Option<&'r str>,
    profiles: &'r [String],
    valid: bool,
    issues: &'r [Issue],
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct IssueFields<'r> {
    severity: Severity,
    rule: &'r str,
    id: &'r str,
    message: &'r str,
    help: Option<&'r str>,
    path: &'r str,
    #[serde(flatten)]
    region: Region,
    profile: Option<&'r str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    fix: Option<FixFields<'r>>,
}

#[derive(Serialize)]
struct FixFields<'r> {
    message: &'r str,
    safe: bool,
    edits: Vec<EditFields<'r>>,
}

#[derive(Serialize)]
struct EditFields<'r> {
    #[serde(flatten)]
    region: Region,
    text: &'r str,
}

/// The end is the first character after the region.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Region {
    line: usize,
    column: usize,
    end_line: usize,
    end_column: usize,
}

impl<'r> EditFields<'r> {
    fn new(source: &Source, edit: &'r Edit) -> Self {
        Self { region: Region::new(source, edit.span), text: &edit.text }
    }
}

impl Region {
    fn new(source: &Source, span: Span) -> Self {
        let (start, end) = (source.position(span.start), source.position(span.end));
        Self { line: start.line, column: start.column, end_line: end.line, end_column: end.column }
    }
}

impl Serialize for Report {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let fields = ReportFields {
            file: &self.file,
            line: self.stream_line,
            resource_type: self.resource_type.as_deref(),
            id: self.resource_id.as_deref(),
            fhir_version: self.fhir_version.as_deref(),
            profiles: &self.profiles,
            valid: self.is_valid(),
            issues: &self.issues,
        };
        fields.serialize(serializer)
    }
}

impl Serialize for Issue {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (source, span) = (&self.labels[0].source, self.labels[0].span);
        let fields = IssueFields {
            severity: self.severity,
            rule: &self.rule,
            id: &self.id,
            message: &self.message,
            help: self.help.as_deref(),
            path: &self.path,
            region: Region { line: self.line, column: self.column, ..Region::new(source, span) },
            profile: self.profile.as_deref(),
            fix: self.fix.as_ref().map(|fix| FixFields {
                message: &fix.description,
                safe: fix.applicability == Applicability::Safe,
                edits: fix.edits.iter().map(|edit| EditFields::new(source, edit)).collect(),
            }),
        };
        fields.serialize(serializer)
    }
}

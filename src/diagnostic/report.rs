//! The result of validating one resource.

use std::sync::Arc;

use super::finding::{Finding, Label, Setting};
use super::fix::Fix;
use super::tidy::tidy;
use crate::definitions::{Origin, Severity};
use crate::document::{ElementPath, Source};

/// What was found in one file, or one line of NDJSON. It serialises as in the command's JSON report.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Report {
    /// The name that the input was given.
    pub file: String,
    /// `None` if the input could not be read as a resource.
    pub resource_type: Option<String>,
    /// The FHIR release that the resource was read as, such as `5.0.0`.
    pub fhir_version: Option<String>,
    /// The canonical URLs of the profiles that were applied.
    pub profiles: Vec<String>,
    /// In the order of the text.
    pub issues: Vec<Issue>,
    pub(crate) stream_line: Option<usize>,
    pub(crate) resource_id: Option<String>,
    /// The releases that the resource fits as well as the one that it was read as, by their indexes
    /// in the catalogue, with that one. It is empty if the release was pinned.
    pub(crate) fitting_releases: Vec<usize>,
}

/// One finding.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Issue {
    /// How grave it is.
    pub severity: Severity,
    /// An invariant's key, or one of the ids that `ebm-validate explain` lists.
    pub rule: String,
    /// The kind of finding, such as `value/date`. For an invariant, it is the key.
    pub id: String,
    /// What is wrong.
    pub message: String,
    /// What to write instead.
    pub help: Option<String>,
    /// The FHIRPath of the element that carries the rule.
    pub path: String,
    /// The line to edit, from 1.
    pub line: usize,
    /// The column to edit, in characters from 1.
    pub column: usize,
    /// The canonical URL of the definition that states the rule.
    pub profile: Option<String>,
    pub(crate) origin: Option<Arc<Origin>>,
    pub(crate) labels: Vec<Label>,
    pub(crate) fix: Option<Fix>,
    pub(crate) missing: Option<String>,
    pub(crate) lacks: Option<String>,
    pub(crate) holder: Option<String>,
    pub(crate) needs: Option<Setting>,
    pub(crate) is_unreadable: bool,
    pub(crate) value: Option<String>,
    pub(crate) invariant_of: Option<u32>,
    pub(crate) requirement: Option<String>,
}

impl Report {
    pub(crate) fn new(source: &Source, findings: Vec<Finding>) -> Self {
        Self {
            file: source.name.clone(),
            resource_type: None,
            fhir_version: None,
            profiles: Vec::new(),
            issues: tidy(findings).into_iter().map(|finding| Issue::new(source, finding)).collect(),
            stream_line: source.stream_line,
            resource_id: None,
            fitting_releases: Vec::new(),
        }
    }

    /// Whether no issue is an error.
    pub fn is_valid(&self) -> bool {
        self.issues.iter().all(|issue| issue.severity != Severity::Error)
    }
}

impl Issue {
    pub(crate) fn path_without_indexes(&self) -> String {
        ElementPath::from(self.path.clone()).without_indexes().into()
    }

    fn new(source: &Source, finding: Finding) -> Self {
        let position = source.position(finding.span().start);
        Self {
            severity: finding.severity,
            rule: finding.rule.into_owned(),
            id: finding.id.into_owned(),
            message: finding.message,
            help: finding.help,
            path: finding.path,
            line: position.line,
            column: position.column,
            profile: finding.origin.as_ref().map(|origin| origin.url.clone()),
            origin: finding.origin,
            labels: finding.labels,
            fix: finding.fix,
            missing: finding.missing,
            lacks: finding.lacks,
            holder: finding.holder,
            needs: finding.needs,
            is_unreadable: finding.is_unreadable,
            value: finding.value,
            invariant_of: finding.invariant_of,
            requirement: finding.requirement,
        }
    }
}

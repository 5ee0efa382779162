//! The findings that a run keeps for the reports that are written only at its end.

use indexmap::IndexMap;

use super::report::{Issue, Report};
use crate::definitions::Severity;
use crate::document::ElementPath;

/// Past this many, findings are only counted, so that memory does not grow with the run.
const MOST_GROUPS: usize = 10_000;
const MOST_FILES: usize = 1_000;
const MOST_PER_FILE: usize = 50;

#[derive(Debug, Default)]
pub struct Listing {
    /// The findings that are one mistake, made in several places.
    pub groups: IndexMap<Mistake, Group>,
    /// The findings that are in no group, since there were too many.
    pub ungrouped: usize,
    /// The first files with an error, and the first with only milder findings.
    pub files: IndexMap<String, FileFindings>,
    files_with_errors: usize,
}

/// What findings share if they are the same mistake.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Mistake {
    id: String,
    severity: Severity,
    path: String,
    wording: String,
    value: Option<String>,
}

#[derive(Debug)]
pub struct Group {
    pub first: Listed,
    pub count: usize,
    /// Whether the messages differ in the values that they quote.
    pub values_differ: bool,
}

#[derive(Debug, Default)]
pub struct FileFindings {
    pub errors: usize,
    pub warnings: usize,
    /// The gravest first.
    pub listed: Vec<Listed>,
}

/// A finding without the text of its file.
#[derive(Debug, Clone)]
pub struct Listed {
    pub file: String,
    pub line: usize,
    pub column: usize,
    pub severity: Severity,
    pub id: String,
    pub path: ElementPath,
    pub message: String,
    pub help: Option<String>,
}

impl Mistake {
    pub fn of(issue: &Issue) -> Self {
        let outside_quotes = issue.message.split('"').step_by(2).flat_map(str::chars);
        Self {
            id: issue.id.clone(),
            severity: issue.severity,
            path: issue.path_without_indexes(),
            wording: outside_quotes.filter(|c| !c.is_ascii_digit()).collect(),
            value: issue.value.clone(),
        }
    }
}

impl Listing {
    pub fn add(&mut self, report: &Report) {
        let mut in_file = FileFindings::default();
        for issue in &report.issues {
            let listed = Listed::new(report, issue);
            in_file.errors += usize::from(issue.severity == Severity::Error);
            in_file.warnings += usize::from(issue.severity == Severity::Warning);
            in_file.listed.push(listed.clone());
            let group = Group { first: listed, count: 1, values_differ: false };
            self.add_group(Mistake::of(issue), group);
        }
        if !in_file.listed.is_empty() {
            self.add_file(report.file.clone(), in_file);
        }
    }

    fn add_group(&mut self, mistake: Mistake, group: Group) {
        if let Some(known) = self.groups.get_mut(&mistake) {
            known.count += group.count;
            known.values_differ |=
                group.values_differ || known.first.message != group.first.message;
        } else if self.groups.len() < MOST_GROUPS {
            self.groups.insert(mistake, group);
        } else {
            self.ungrouped += group.count;
        }
    }

    fn add_file(&mut self, name: String, findings: FileFindings) {
        let kept_like_it =
            if findings.errors > 0 { self.files_with_errors } else { self.files.len() };
        if kept_like_it >= MOST_FILES && !self.files.contains_key(&name) {
            return;
        }
        let known = self.files.entry(name).or_default();
        self.files_with_errors += usize::from(known.errors == 0 && findings.errors > 0);
        known.errors += findings.errors;
        known.warnings += findings.warnings;
        known.listed.extend(findings.listed);
        known.listed.sort_by_key(|listed| listed.severity);
        known.listed.truncate(MOST_PER_FILE);
    }
}

impl Listed {
    fn new(report: &Report, issue: &Issue) -> Self {
        Self {
            file: report.file.clone(),
            line: issue.line,
            column: issue.column,
            severity: issue.severity,
            id: issue.id.clone(),
            path: issue.path.clone().into(),
            message: issue.message.clone(),
            help: issue.help.clone(),
        }
    }
}

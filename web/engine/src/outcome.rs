//! What the page shows of a review.

use std::collections::BTreeMap;
use std::ops::Range;

use ebm_validate::{Applicability, Issue, Report, Review, Severity};
use serde::Serialize;

use crate::offsets::Offsets;

/// More would only slow the page. Errors come first.
const MOST_FINDINGS: usize = 1000;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Outcome<'r> {
    /// By the name of each text that was not passed over.
    tallies: BTreeMap<&'r str, Tally>,
    findings: Vec<Finding<'r>>,
    findings_left_out: usize,
    /// The resource's type and release.
    read_as: Option<(&'r str, &'r str)>,
    is_stream: bool,
    figures: String,
}

#[derive(Default, Serialize)]
struct Tally {
    errors: usize,
    warnings: usize,
    /// The numbers of its resources in the ids of findings.
    resources: Vec<usize>,
}

#[derive(Serialize)]
struct Finding<'r> {
    /// What a flagged row of the figures links to.
    id: String,
    issue: &'r Issue,
    from: usize,
    to: usize,
    fix: Option<Fix>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Fix {
    message: String,
    is_safe: bool,
    changes: Vec<Change>,
}

#[derive(Serialize)]
pub struct Change {
    from: usize,
    to: usize,
    insert: String,
}

impl Change {
    /// `bytes` count from the start of `line`.
    pub fn new(bytes: Range<usize>, insert: String, offsets: &Offsets, line: usize) -> Self {
        Self { from: offsets.units(line, bytes.start), to: offsets.units(line, bytes.end), insert }
    }
}

impl<'r> Outcome<'r> {
    pub fn new(review: &'r Review, name: &str, offsets: &Offsets, line: usize) -> Self {
        let own = || review.reports().iter().enumerate().filter(|(_, it)| it.file == name);
        let mut places: Vec<(usize, usize)> = own()
            .flat_map(|(resource, it)| (0..it.issues.len()).map(move |issue| (resource, issue)))
            .collect();
        let total = places.len();
        places.sort_by_key(|&(resource, issue)| review.reports()[resource].issues[issue].severity);
        places.truncate(MOST_FINDINGS);
        let finding = |&(resource, issue)| Finding::new(review.reports(), resource, issue, offsets);
        let current = own().find(|(_, report)| report.line().is_none_or(|own| own == line));
        Self {
            tallies: tallies(review.reports()),
            findings: places.iter().map(finding).collect(),
            findings_left_out: total - places.len(),
            read_as: current
                .and_then(|(_, it)| it.resource_type.as_deref().zip(it.fhir_version.as_deref())),
            is_stream: own().any(|(_, report)| report.line().is_some()),
            figures: current.map(|(resource, _)| review.figures(resource)).unwrap_or_default(),
        }
    }
}

fn tallies(reports: &[Report]) -> BTreeMap<&str, Tally> {
    let mut tallies: BTreeMap<&str, Tally> = BTreeMap::new();
    for (resource, report) in reports.iter().enumerate() {
        let count = |severity| report.issues.iter().filter(|it| it.severity == severity).count();
        let tally = tallies.entry(&report.file).or_default();
        tally.errors += count(Severity::Error);
        tally.warnings += count(Severity::Warning);
        tally.resources.push(resource);
    }
    tallies
}

impl<'r> Finding<'r> {
    fn new(reports: &'r [Report], resource: usize, position: usize, offsets: &Offsets) -> Self {
        let (report, issue) = (&reports[resource], &reports[resource].issues[position]);
        let line = report.line().unwrap_or(1);
        let units = |byte| offsets.units(line, byte);
        let fix = issue.fix().map(|fix| Fix {
            message: fix.message,
            is_safe: fix.applicability == Applicability::Safe,
            changes: (fix.edits.into_iter())
                .map(|(bytes, insert)| Change::new(bytes, insert, offsets, line))
                .collect(),
        });
        let (from, to) = (units(issue.span().start), units(issue.span().end));
        Self { id: format!("f{resource}-{position}"), issue, from, to, fix }
    }
}

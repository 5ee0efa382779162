//! The totals of a run.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;

use super::fix::Applicability;
use super::listing::Listing;
use super::report::Report;
use super::text;
use crate::definitions::{Severity, canonical};
use crate::wording::{count, list};

#[derive(Debug, Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Summary {
    pub resources: usize,
    pub errors: usize,
    pub warnings: usize,
    pub skipped: usize,
    pub not_checked: usize,
    /// The findings with a safe fix.
    #[serde(skip_serializing_if = "is_zero")]
    pub fixable: usize,
    #[serde(skip_serializing_if = "is_zero")]
    pub fixable_by_guess: usize,
    /// How many fixes were made, if any were asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fixed: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub baseline: Option<BaselineTotals>,
    /// Why the run could not do all that it was asked to.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub failures: Vec<String>,
    #[serde(skip)]
    pub by_rule: BTreeMap<(String, Severity), usize>,
    /// The resources that were read as each release.
    #[serde(skip)]
    pub releases: BTreeMap<String, usize>,
    /// The resources that each profile was applied to, by its URL.
    #[serde(skip)]
    profiles: BTreeMap<String, usize>,
    /// The resources that an absent package would have checked further, by the advice on getting it.
    #[serde(skip)]
    pub wanting: BTreeMap<String, usize>,
    #[serde(skip)]
    pub by_id: BTreeMap<(String, Severity), usize>,
    /// What each invariant that was broken requires, by its key.
    #[serde(skip)]
    pub invariants: BTreeMap<String, String>,
    /// The resources with an error.
    #[serde(skip)]
    pub invalid: usize,
    /// Whether some resources are lines of NDJSON, and so are not a file each.
    #[serde(skip)]
    has_lines: bool,
    /// The resources that fit each release, by its index in the catalogue.
    #[serde(skip)]
    fitting_releases: BTreeMap<usize, usize>,
    /// If the files were read as several releases: the alias of the one that fits the most
    /// resources, and their number.
    #[serde(skip)]
    pub best_release: Option<(String, usize)>,
    /// The path of the configuration, if it is in a folder above the working one.
    #[serde(skip)]
    pub parent_configuration: Option<String>,
    /// Whether files refer to each other, and those references were not followed.
    #[serde(skip)]
    pub has_references_between_files: bool,
    /// The resources that have the errors that they are expected to have.
    #[serde(skip_serializing_if = "is_zero")]
    pub failed_as_expected: usize,
    /// Other advice from the whole run, for the closing lines.
    #[serde(skip)]
    pub notes: Vec<String>,
    /// It is filled only for the formats that need it.
    #[serde(skip)]
    pub listing: Listing,
}

#[derive(Debug, Serialize)]
pub struct BaselineTotals {
    pub hidden: usize,
    pub stale: usize,
}

impl Summary {
    pub fn count(&mut self, report: &Report) {
        self.resources += 1;
        self.invalid += usize::from(!report.is_valid());
        self.has_lines |= report.stream_line.is_some();
        for &release in &report.fitting_releases {
            *self.fitting_releases.entry(release).or_default() += 1;
        }
        report.fhir_version.iter().for_each(|version| tally(&mut self.releases, version));
        report.profiles.iter().for_each(|url| tally(&mut self.profiles, url));
        let mut wanted: Vec<&str> = Vec::new();
        for issue in &report.issues {
            let applicability = issue.fix.as_ref().map(|fix| fix.applicability);
            self.errors += usize::from(issue.severity == Severity::Error);
            self.warnings += usize::from(issue.severity == Severity::Warning);
            self.not_checked += usize::from(issue.rule == "not-checked");
            self.fixable += usize::from(applicability == Some(Applicability::Safe));
            self.fixable_by_guess += usize::from(applicability == Some(Applicability::Unsafe));
            *self.by_rule.entry((issue.rule.clone(), issue.severity)).or_default() += 1;
            *self.by_id.entry((issue.id.clone(), issue.severity)).or_default() += 1;
            if issue.invariant_of.is_some() && !self.invariants.contains_key(&issue.id) {
                let requirement = issue.requirement.as_ref().unwrap_or(&issue.message);
                self.invariants.insert(issue.id.clone(), requirement.clone());
            }
            wanted.extend(issue.lacks.as_deref());
        }
        wanted.sort_unstable();
        wanted.dedup();
        for advice in wanted {
            tally(&mut self.wanting, advice);
        }
    }

    /// Keeps the report's findings for the formats that list them at the end.
    pub fn count_distinct(&mut self, report: &Report) {
        self.listing.add(report);
    }

    /// The index of the release that the most resources fit, and how many do. Of two, the one that
    /// detection prefers wins.
    pub fn best_fitting_release(&self) -> Option<(usize, usize)> {
        commonest_first(&self.fitting_releases).first().map(|&(&release, number)| (release, number))
    }

    /// Such as "24 of 585 files are invalid", if any is.
    pub fn invalid_share(&self) -> Option<String> {
        if self.invalid == 0 {
            return None;
        }
        let all = count(self.resources, if self.has_lines { "resource" } else { "file" });
        let verb = if self.invalid == 1 { "is" } else { "are" };
        Some(format!("{} of {all} {verb} invalid", self.invalid))
    }

    pub fn commonest_profiles(&self) -> Vec<(&String, usize)> {
        commonest_first(&self.profiles)
    }

    /// The findings of each rule, and then the resources of each profile.
    pub fn statistics(&self) -> String {
        let row = |number: usize, kind: &dyn fmt::Display, name: &str| {
            format!("{number:>7}  {kind:<7}  {}\n", text::plain(name))
        };
        let rules = commonest_first(&self.by_rule).into_iter();
        let profiles = self.commonest_profiles().into_iter();
        rules
            .map(|((rule, severity), number)| row(number, severity, rule))
            .chain(profiles.map(|(url, number)| row(number, &"profile", canonical::tail(url))))
            .collect()
    }
}

#[expect(clippy::trivially_copy_pass_by_ref, reason = "serde passes a reference")]
fn is_zero(number: &usize) -> bool {
    *number == 0
}

fn tally(counts: &mut BTreeMap<String, usize>, key: &str) {
    match counts.get_mut(key) {
        Some(number) => *number += 1,
        None => drop(counts.insert(key.to_owned(), 1)),
    }
}

fn commonest_first<K>(counts: &BTreeMap<K, usize>) -> Vec<(&K, usize)> {
    let mut rows: Vec<_> = counts.iter().map(|(key, &number)| (key, number)).collect();
    rows.sort_by_key(|&(_, number)| Reverse(number));
    rows
}

impl fmt::Display for Summary {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let describe = |(version, number): (&String, &usize)| match self.releases.len() {
            1 => format!("FHIR {}", text::plain(version)),
            _ => format!("{number} as FHIR {}", text::plain(version)),
        };
        write!(formatter, "Checked {}", count(self.resources, "resource"))?;
        if !self.releases.is_empty() {
            write!(formatter, " ({})", list(self.releases.iter().map(describe), "and"))?;
        }
        let (errors, warnings) = (count(self.errors, "error"), count(self.warnings, "warning"));
        write!(formatter, ": {errors}, {warnings}")?;
        if self.not_checked > 0 {
            write!(formatter, ", {} not checked", count(self.not_checked, "detail"))?;
        }
        if self.failed_as_expected > 0 {
            write!(formatter, ", {} failed as expected", self.failed_as_expected)?;
        }
        if self.skipped > 0 {
            write!(formatter, ", {} skipped", self.skipped)?;
        }
        Ok(())
    }
}

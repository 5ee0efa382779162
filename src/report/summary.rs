//! The totals of a run.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;

use super::text;
use crate::definitions::Severity;
use crate::diagnostic::{Applicability, Report, rules};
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
}

#[derive(Debug, Serialize)]
pub struct BaselineTotals {
    pub hidden: usize,
    pub stale: usize,
}

impl Summary {
    pub fn count(&mut self, report: &Report) {
        self.resources += 1;
        report.fhir_version.iter().for_each(|version| tally(&mut self.releases, version));
        report.profiles.iter().for_each(|url| tally(&mut self.profiles, url));
        let mut wanted: Vec<&str> = Vec::new();
        for issue in &report.issues {
            let applicability = issue.fix.as_ref().map(|fix| fix.applicability);
            self.errors += usize::from(issue.severity == Severity::Error);
            self.warnings += usize::from(issue.severity == Severity::Warning);
            self.not_checked += usize::from(issue.rule == rules::NOT_CHECKED.id);
            self.fixable += usize::from(applicability == Some(Applicability::Safe));
            self.fixable_by_guess += usize::from(applicability == Some(Applicability::Unsafe));
            *self.by_rule.entry((issue.rule.clone(), issue.severity)).or_default() += 1;
            wanted.extend(issue.lacks.as_deref());
        }
        wanted.sort_unstable();
        wanted.dedup();
        wanted.into_iter().for_each(|advice| tally(&mut self.wanting, advice));
    }

    pub fn merge(&mut self, other: Self) {
        self.resources += other.resources;
        self.errors += other.errors;
        self.warnings += other.warnings;
        self.skipped += other.skipped;
        self.not_checked += other.not_checked;
        self.fixable += other.fixable;
        self.fixable_by_guess += other.fixable_by_guess;
        self.failures.extend(other.failures);
        add(&mut self.by_rule, other.by_rule);
        add(&mut self.releases, other.releases);
        add(&mut self.profiles, other.profiles);
        add(&mut self.wanting, other.wanting);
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
            .chain(profiles.map(|(url, number)| row(number, &"held to", url)))
            .collect()
    }
}

fn is_zero(number: &usize) -> bool {
    *number == 0
}

fn tally(counts: &mut BTreeMap<String, usize>, key: &str) {
    match counts.get_mut(key) {
        Some(number) => *number += 1,
        None => drop(counts.insert(key.to_owned(), 1)),
    }
}

fn add<K: Ord>(counts: &mut BTreeMap<K, usize>, more: BTreeMap<K, usize>) {
    more.into_iter().for_each(|(key, number)| *counts.entry(key).or_default() += number);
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
        if self.skipped > 0 {
            write!(formatter, ", {} skipped", self.skipped)?;
        }
        Ok(())
    }
}

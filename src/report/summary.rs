//! The totals of a run.

use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;

use super::{Style, text};
use crate::definitions::Severity;
use crate::diagnostic::{Report, rules};
use crate::wording::{count, list};

#[derive(Debug, Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Summary {
    pub resources: usize,
    pub errors: usize,
    pub warnings: usize,
    pub skipped: usize,
    pub not_checked: usize,
    #[serde(skip)]
    pub by_rule: BTreeMap<(String, Severity), usize>,
    #[serde(skip)]
    releases: BTreeMap<String, usize>,
}

impl Summary {
    pub fn count(&mut self, report: &Report) {
        self.resources += 1;
        if let Some(version) = &report.fhir_version {
            *self.releases.entry(version.clone()).or_default() += 1;
        }
        for issue in &report.issues {
            self.errors += usize::from(issue.severity == Severity::Error);
            self.warnings += usize::from(issue.severity == Severity::Warning);
            self.not_checked += usize::from(issue.rule == rules::NOT_CHECKED.id);
            *self.by_rule.entry((issue.rule.clone(), issue.severity)).or_default() += 1;
        }
    }

    pub fn merge(&mut self, other: Self) {
        self.resources += other.resources;
        self.errors += other.errors;
        self.warnings += other.warnings;
        self.skipped += other.skipped;
        self.not_checked += other.not_checked;
        other
            .by_rule
            .into_iter()
            .for_each(|(rule, number)| *self.by_rule.entry(rule).or_default() += number);
        other
            .releases
            .into_iter()
            .for_each(|(release, number)| *self.releases.entry(release).or_default() += number);
    }

    /// The last line of the formats that people read.
    pub(super) fn line(&self, style: Style) -> String {
        if style.hides_summary { String::new() } else { format!("{self}\n") }
    }

    /// The findings of each rule, the commonest first.
    pub fn statistics(&self) -> String {
        let mut rows: Vec<_> = self.by_rule.iter().collect();
        rows.sort_by_key(|(_, number)| std::cmp::Reverse(**number));
        rows.into_iter()
            .map(|((rule, severity), number)| {
                format!("{number:>7}  {severity:<7}  {}\n", text::plain(rule))
            })
            .collect()
    }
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
        write!(
            formatter,
            ": {}, {}",
            count(self.errors, "error"),
            count(self.warnings, "warning")
        )?;
        if self.not_checked > 0 {
            write!(formatter, ", {} not checked", count(self.not_checked, "rule"))?;
        }
        if self.skipped > 0 {
            write!(formatter, ", {} skipped", self.skipped)?;
        }
        Ok(())
    }
}

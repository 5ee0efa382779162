//! Which findings a page has room for.

use std::fmt;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::Report;

/// A finding takes about a kilobyte.
const MOST_FINDINGS: usize = 3000;
/// So many of each rule come before any more errors, so that one flood hides no other rule.
const FIRST_OF_A_RULE: usize = 20;

/// `reports[input].issues[issue]`. It displays as the id of that finding in the page.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FindingId {
    pub input: usize,
    pub issue: usize,
}

pub struct Selection {
    shown: FxHashSet<FindingId>,
}

impl Selection {
    /// The first few of every rule, and then the gravest.
    pub fn of_worst(reports: &[Report]) -> Self {
        let mut seen: FxHashMap<_, usize> = FxHashMap::default();
        let mut ranked = Vec::new();
        for (input, report) in reports.iter().enumerate() {
            for (position, issue) in report.issues.iter().enumerate() {
                let earlier = seen.entry((&issue.id, issue.severity)).or_default();
                let id = FindingId { input, issue: position };
                ranked.push((*earlier >= FIRST_OF_A_RULE, issue.severity, *earlier, id));
                *earlier += 1;
            }
        }
        if ranked.len() > MOST_FINDINGS {
            ranked.select_nth_unstable(MOST_FINDINGS);
            ranked.truncate(MOST_FINDINGS);
        }
        Self { shown: ranked.into_iter().map(|(.., id)| id).collect() }
    }

    pub fn shows(&self, finding: FindingId) -> bool {
        self.shown.contains(&finding)
    }

    pub fn count(&self) -> usize {
        self.shown.len()
    }
}

impl fmt::Display for FindingId {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "f{}-{}", self.input, self.issue)
    }
}

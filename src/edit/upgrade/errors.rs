//! Tells the errors that an upgrade would bring from those that the resource had already.

use rustc_hash::FxHashMap;

use crate::definitions::Severity;
use crate::diagnostic::{Issue, rules};
use crate::engine::{Engine, Parsed};

/// The errors of an upgraded resource.
#[derive(Default)]
pub struct Errors {
    pub new: Vec<Issue>,
    /// How many it had before as well.
    pub inherited: usize,
}

impl Errors {
    pub fn compare(engine: &Engine, old: &Parsed, new: &Parsed) -> Self {
        let after = errors(engine, new);
        if after.is_empty() {
            return Self::default();
        }
        let before = errors(engine, old);
        let (old_counts, new_counts) = (count_by_kind(&before), count_by_kind(&after));
        let has_grown = |kind: Kind| new_counts.get(&kind) > old_counts.get(&kind);
        let new: Vec<Issue> = after.iter().filter(|it| has_grown(Kind::of(it))).cloned().collect();
        Self { inherited: after.len() - new.len(), new }
    }

    /// Only a resource that can still be read is fit to be mended by hand.
    pub fn are_mendable(&self) -> bool {
        self.new.iter().all(|it| it.rule != rules::SYNTAX.id && it.rule != rules::LIMIT.id)
    }
}

/// What stays the same about an error when the elements around it are renamed or moved.
#[derive(PartialEq, Eq, Hash)]
struct Kind<'a> {
    rule: &'a str,
    /// The last name in its path. Empty for the root, whose type may be renamed.
    element: &'a str,
    missing: Option<&'a str>,
}

impl<'a> Kind<'a> {
    fn of(issue: &'a Issue) -> Self {
        let last = issue.path.rsplit_once('.').map_or("", |(_, last)| last);
        let element = last.split_once('[').map_or(last, |(name, _)| name);
        Self { rule: &issue.rule, element, missing: issue.missing.as_deref() }
    }
}

fn errors(engine: &Engine, parsed: &Parsed) -> Vec<Issue> {
    let issues = engine.validate(parsed).into_iter().flat_map(|report| report.issues);
    issues.filter(|issue| issue.severity == Severity::Error).collect()
}

fn count_by_kind(issues: &[Issue]) -> FxHashMap<Kind<'_>, usize> {
    let mut counts = FxHashMap::default();
    for issue in issues {
        *counts.entry(Kind::of(issue)).or_default() += 1;
    }
    counts
}

//! What the user chose to ignore, or to take more or less gravely.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::definitions::Severity;
use crate::diagnostic::{Finding, without_indexes};

#[derive(Debug, Clone, Default)]
pub struct Policy {
    pub ignores: Vec<Ignore>,
    /// If there are any, only these rules are reported.
    pub selected: Vec<String>,
    /// By a rule's id or an invariant's key.
    pub severities: BTreeMap<String, Severity>,
    /// Whether what HL7's validator rejects is an error here too.
    pub follows_hl7: bool,
}

/// Drops the findings that match all that it states.
#[derive(Debug, Clone, Default)]
pub struct Ignore {
    /// A final `*` matches any ending.
    pub rule: Option<String>,
    pub path: Option<String>,
    pub files: Option<Arc<dyn FileSet>>,
    /// What to tell the user if it matches nothing.
    pub if_unused: String,
    pub was_used: Arc<AtomicBool>,
}

/// Some files, known by the names of their inputs.
pub trait FileSet: Debug + Send + Sync + RefUnwindSafe {
    fn contains(&self, name: &str) -> bool;
}

impl Policy {
    /// Runs before repeats are dropped, so that a finding that is ignored hides no other.
    /// No selection applies unless the file `was_validated`: the selected rules have not run on it.
    pub fn apply(&self, file: &str, was_validated: bool, findings: &mut Vec<Finding>) {
        // What the specification allows, and HL7's validator alone rejects, is said only on request.
        let is_only_to_hl7 = |it: &Finding| it.is_error_to_hl7 && it.severity == Severity::Info;
        findings.retain(|finding| self.follows_hl7 || !is_only_to_hl7(finding));
        findings.retain(|finding| !self.ignores(file, finding));
        findings.retain(|finding| !was_validated || self.selects(&finding.rule));
        for finding in findings {
            let of_hl7 = (self.follows_hl7 && finding.is_error_to_hl7).then_some(Severity::Error);
            let chosen = self.severities.get(&*finding.rule).copied();
            finding.severity = chosen.or(of_hl7).unwrap_or(finding.severity);
        }
    }

    pub fn unused_ignores(&self) -> impl Iterator<Item = &Ignore> {
        self.ignores.iter().filter(|ignore| !ignore.was_used.load(Ordering::Relaxed))
    }

    /// Whether a run would show a finding of this rule, at least in some places.
    pub fn reports(&self, rule: &str) -> bool {
        let drops_all = |ignore: &Ignore| {
            let is_everywhere = ignore.path.is_none() && ignore.files.is_none();
            is_everywhere && ignore.rule.as_ref().is_none_or(|it| matches_rule(it, rule))
        };
        self.selects(rule) && !self.ignores.iter().any(drops_all)
    }

    fn selects(&self, rule: &str) -> bool {
        self.selected.is_empty() || self.selected.iter().any(|it| matches_rule(it, rule))
    }

    /// Each ignore that matches counts as used, not only the first.
    fn ignores(&self, file: &str, finding: &Finding) -> bool {
        let mut is_ignored = false;
        for ignore in self.ignores.iter().filter(|ignore| ignore.matches(file, finding)) {
            ignore.was_used.store(true, Ordering::Relaxed);
            is_ignored = true;
        }
        is_ignored
    }
}

impl Ignore {
    fn matches(&self, file: &str, finding: &Finding) -> bool {
        self.rule.as_ref().is_none_or(|rule| matches_rule(rule, &finding.rule))
            && self.path.as_ref().is_none_or(|path| is_within(finding, path))
            && self.files.as_ref().is_none_or(|files| files.contains(file))
    }
}

/// `stat-*` stands for every rule that starts so.
fn matches_rule(pattern: &str, rule: &str) -> bool {
    pattern.strip_suffix('*').map_or(pattern == rule, |start| rule.starts_with(start))
}

/// Whether the finding is at or below `top`. A step without an index stands for every item, and an
/// element that is missing is at the path that it would have.
fn is_within(finding: &Finding, top: &str) -> bool {
    let mut steps = finding.path.split('.').chain(finding.missing.as_deref());
    top.split('.').all(|wanted| {
        steps.next().is_some_and(|step| step == wanted || without_indexes(step) == wanted)
    })
}

//! One fault, one finding.

use rustc_hash::{FxHashMap, FxHashSet};

use super::finding::Finding;
use super::fix::{Applicability, Fix};
use crate::document::Span;

/// Puts findings in the order of the text, and drops those that repeat another.
pub fn tidy(mut findings: Vec<Finding>) -> Vec<Finding> {
    if findings.len() < 2 {
        return findings;
    }
    findings.sort_by_key(|finding| (finding.span().start, finding.severity));
    let mut most_direct: FxHashMap<Span, usize> = FxHashMap::default();
    for finding in findings.iter().filter(|it| it.is_error()) {
        if let Some(directness) = directness(finding) {
            let known = most_direct.entry(finding.span()).or_default();
            *known = directness.max(*known);
        }
    }
    share_safe_fixes(&mut findings);
    let mut seen = FxHashSet::default();
    let is_kept = findings.iter().map(|it| {
        let best = most_direct.get(&it.span());
        let is_outranked = directness(it).zip(best).is_some_and(|(own, &best)| own < best);
        !is_outranked && seen.insert((it.span(), it.severity, &it.rule, &it.path, &it.aspect))
    });
    let mut is_kept = is_kept.collect::<Vec<bool>>().into_iter();
    findings.retain(|_| is_kept.next().unwrap_or(true));
    findings
}

/// Whichever finding on a wrong value is kept, it has the safe fix that any of them knows.
fn share_safe_fixes(findings: &mut [Finding]) {
    let is_safe = |fix: &&Fix| fix.applicability == Applicability::Safe;
    let on_values = findings.iter().filter(|it| directness(it).is_some());
    let safe: FxHashMap<Span, Fix> = on_values
        .filter_map(|it| Some((it.span(), it.fix.as_ref().filter(is_safe)?.clone())))
        .collect();
    for finding in findings.iter_mut().filter(|it| directness(it).is_some()) {
        if finding.fix.as_ref().is_none_or(|fix| !is_safe(&fix))
            && let Some(fix) = safe.get(&finding.span())
        {
            finding.fix = Some(fix.clone());
        }
    }
}

/// Of the rules that one wrong value can break at once, how well this one names the fault.
fn directness(finding: &Finding) -> Option<usize> {
    ["code", "binding", "pattern", "fixed", "value"].iter().position(|rule| finding.rule == *rule)
}

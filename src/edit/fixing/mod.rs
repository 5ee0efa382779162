//! Applies the findings' fixes, round after round, until none is left that does no harm.
//!
//! Each round tries all the fixes that keep clear of each other, and validates the result. If that
//! shows harm, the round goes on with a part of them, and a fix that does harm alone is withheld.

mod trial;

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use self::trial::{Candidate, Trial};
use crate::diagnostic::{Applicability, Report};
use crate::document::{MAX_DEPTH, Span};

/// A round can uncover the next slip, as a key's right name does those one level further in.
const MOST_ROUNDS: usize = 2 * MAX_DEPTH;

/// The search for harmless fixes ends after so many failed trials, or once they have read
/// so many bytes, so that its cost stays linear in the text. Every round gets the least number.
const MOST_FAILED_TRIALS: usize = 2000;
const LEAST_FAILED_TRIALS: usize = 16;
const MOST_BYTES_IN_FAILED_TRIALS: usize = 32 << 20;

pub struct Fixed {
    pub text: String,
    /// For each fix that was applied, the id of its finding and its description.
    pub applied: Vec<(String, String)>,
    /// What the user must be told: which fixes were offered and not made, and why.
    pub notes: Vec<String>,
}

/// Applies to one resource all the fixes that are at least as safe as `allowed`. `validate` gives
/// the report on a text, or `None` if that is not FHIR.
///
/// `None` if no such fix is offered. If all are withheld, the text is as it was.
pub fn fix_all(
    text: &str,
    allowed: Applicability,
    validate: impl Fn(&str) -> Option<Report>,
) -> Option<Fixed> {
    let mut state = State { report: validate(text)?, text: text.to_owned() };
    let trials_left = (MOST_BYTES_IN_FAILED_TRIALS / text.len().max(1))
        .clamp(LEAST_FAILED_TRIALS, MOST_FAILED_TRIALS);
    let mut fixer = Fixer {
        validate,
        allowed,
        applied: Vec::new(),
        withheld: FxHashSet::default(),
        trials_left,
    };
    for _ in 0..MOST_ROUNDS {
        fixer.trials_left = fixer.trials_left.max(LEAST_FAILED_TRIALS);
        let Some(next) = fixer.round(&state) else { break };
        state = next;
    }
    let notes: Vec<String> = fixer.note_on_unmade(&state.report).into_iter().collect();
    if fixer.applied.is_empty() && notes.is_empty() {
        return None;
    }
    Some(Fixed { text: state.text, applied: fixer.applied, notes })
}

struct State {
    text: String,
    report: Report,
}

struct Fixer<V> {
    validate: V,
    allowed: Applicability,
    applied: Vec<(String, String)>,
    /// The fixes that did harm by themselves in this round, by the indexes of their findings.
    withheld: FxHashSet<usize>,
    trials_left: usize,
}

impl<V: Fn(&str) -> Option<Report>> Fixer<V> {
    /// Fixes that uncover text go first and alone, since the findings that they add were there before.
    fn round(&mut self, state: &State) -> Option<State> {
        // What did harm to an earlier text may do none to this one.
        self.withheld.clear();
        let mut offered = offered(&state.report, self.allowed);
        while self.trials_left > 0 && !offered.is_empty() {
            let has_revealing = offered.iter().any(|it| it.fix.is_revealing);
            let turn = offered.iter().filter(|it| it.fix.is_revealing == has_revealing);
            if let Some(next) = self.harmless_part(state, &clear_of_each_other(turn.copied()), true)
            {
                return Some(next);
            }
            offered.retain(|it| !self.withheld.contains(&it.index));
        }
        None
    }

    /// Applies all the fixes or, if that does harm, a part of them that does none. The first split
    /// sets aside those that the new errors point to. Any further one halves the list.
    fn harmless_part(
        &mut self,
        state: &State,
        fixes: &[Candidate],
        is_first_split: bool,
    ) -> Option<State> {
        if fixes.is_empty() || self.trials_left == 0 {
            return None;
        }
        let is_suspect = match Trial::new(state, fixes).run(&self.validate) {
            Ok(next) => {
                let names = |it: &Candidate| (it.issue.id.clone(), it.fix.description.clone());
                self.applied.extend(fixes.iter().map(names));
                return Some(next);
            }
            Err(is_suspect) => is_suspect,
        };
        self.trials_left -= 1;
        if let [only] = fixes {
            self.withheld.insert(only.index);
            return None;
        }
        let cleared_count = is_suspect.iter().filter(|&&it| !it).count();
        let mut ranked: Vec<(bool, Candidate)> =
            is_suspect.into_iter().zip(fixes.to_vec()).collect();
        ranked.sort_by_key(|(is_suspect, _)| *is_suspect);
        let ranked: Vec<Candidate> = ranked.into_iter().map(|(_, fix)| fix).collect();
        let has_cleared = is_first_split && cleared_count > 0;
        let (first, second) =
            ranked.split_at(if has_cleared { cleared_count } else { fixes.len() / 2 });
        self.harmless_part(state, first, false).or_else(|| self.harmless_part(state, second, false))
    }

    /// The last report still offers the fixes that were not made, so the user is told why.
    fn note_on_unmade(&self, report: &Report) -> Option<String> {
        let unmade = offered(report, self.allowed);
        let Candidate { index, issue, fix } = unmade.first()?;
        let reason = if self.withheld.contains(index) {
            "it would make the file worse"
        } else {
            "too many other fixes had to be tried first"
        };
        let (line, what) = (issue.line, &fix.description);
        let note = format!("the fix on line {line} ({what}) was not made, since {reason}");
        Some(match unmade.len() - 1 {
            0 => note,
            1 => format!("{note}; nor was one other"),
            others => format!("{note}; nor were {others} others"),
        })
    }
}

fn offered(report: &Report, allowed: Applicability) -> Vec<Candidate<'_>> {
    let all =
        report.issues.iter().enumerate().filter_map(|(index, issue)| {
            Some(Candidate { index, issue, fix: issue.fix.as_ref()? })
        });
    all.filter(|it| it.fix.applicability <= allowed).collect()
}

/// The fixes whose edits touch none of an earlier one's. The rest have their turn in a later round.
fn clear_of_each_other<'r>(fixes: impl Iterator<Item = Candidate<'r>>) -> Vec<Candidate<'r>> {
    let mut end_by_start: BTreeMap<u32, u32> = BTreeMap::new();
    let mut clear = Vec::new();
    for candidate in fixes {
        let is_free = |span: Span| {
            let nearest = end_by_start.range(..=span.end).next_back();
            nearest.is_none_or(|(_, &end)| end < span.start)
        };
        let spans = candidate.fix.edits.iter().map(|edit| edit.span);
        if spans.clone().all(is_free) {
            end_by_start.extend(spans.map(|span| (span.start, span.end)));
            clear.push(candidate);
        }
    }
    clear
}

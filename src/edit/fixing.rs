//! Applies the findings' fixes, again and again, until none is left that does no harm.

use rustc_hash::FxHashSet;

use crate::definitions::Severity;
use crate::diagnostic::{Applicability, Edit, Fix, Issue, Report};
use crate::document::{self, apply};

/// Each round can uncover the next slip, as a key's right name does those within its value.
const MOST_ROUNDS: usize = 32;
/// Bounds the search for the fixes that do harm, so that the cost stays linear in the text.
const MOST_FAILED_TRIALS: usize = 48;

pub struct Fixed {
    pub text: String,
    /// How many fixes were applied.
    pub count: usize,
}

/// The text of one resource with all fixes up to `boldest` applied; `None` if there is none.
/// `validate` gives the report on a text, or `None` if that is not FHIR.
pub fn fix_all(
    text: &str,
    boldest: Applicability,
    validate: impl Fn(&str) -> Option<Report>,
) -> Option<Fixed> {
    let mut fixer = Fixer { validate, boldest, dropped: FxHashSet::default(), failed_trials: 0 };
    let mut state = State { report: (fixer.validate)(text)?, text: text.to_owned(), count: 0 };
    for _ in 0..MOST_ROUNDS {
        match fixer.round(&state) {
            Some(next) => state = next,
            None => break,
        }
    }
    (state.text != text).then_some(Fixed { text: state.text, count: state.count })
}

struct Fixer<V> {
    validate: V,
    boldest: Applicability,
    /// The path and description of each fix that made things worse.
    dropped: FxHashSet<(String, String)>,
    failed_trials: usize,
}

struct State {
    text: String,
    report: Report,
    count: usize,
}

/// A fix with the path of its finding.
type Candidate<'r> = (&'r str, &'r Fix);

impl<V: Fn(&str) -> Option<Report>> Fixer<V> {
    /// Fixes that uncover text go first and alone, since the findings that they add were there before.
    fn round(&mut self, state: &State) -> Option<State> {
        [true, false].into_iter().find_map(|is_revealing| {
            let candidates = self.candidates(&state.report, is_revealing);
            self.harmless_part(state, &candidates)
        })
    }

    /// Those that touch no text that an earlier one does. The rest have their turn next round.
    fn candidates<'r>(&self, report: &'r Report, is_revealing: bool) -> Vec<Candidate<'r>> {
        let offered =
            report.issues.iter().filter_map(|it| Some((it.path.as_str(), it.fix.as_ref()?)));
        let mut offered: Vec<Candidate> = offered
            .filter(|(_, fix)| {
                fix.applicability <= self.boldest && fix.is_revealing == is_revealing
            })
            .filter(|&(path, fix)| {
                !self.dropped.contains(&(path.to_owned(), fix.description.clone()))
            })
            .collect();
        offered.sort_by_key(|(_, fix)| fix.extent());
        let mut taken_up_to = None;
        offered.retain(|(_, fix)| {
            let is_free = taken_up_to.is_none_or(|end| end <= fix.extent().start);
            if is_free {
                taken_up_to = Some(fix.extent().end);
            }
            is_free
        });
        offered
    }

    /// Applies all the fixes or, if that does harm, the first half of them that does none.
    fn harmless_part(&mut self, state: &State, fixes: &[Candidate]) -> Option<State> {
        if fixes.is_empty() || self.failed_trials >= MOST_FAILED_TRIALS {
            return None;
        }
        if let Some(next) = self.trial(state, fixes) {
            return Some(next);
        }
        self.failed_trials += 1;
        if let [(path, fix)] = fixes {
            self.dropped.insert(((*path).to_owned(), fix.description.clone()));
            return None;
        }
        let (first, second) = fixes.split_at(fixes.len() / 2);
        self.harmless_part(state, first).or_else(|| self.harmless_part(state, second))
    }

    fn trial(&self, state: &State, fixes: &[Candidate]) -> Option<State> {
        let edits = fixes.iter().flat_map(|(_, fix)| &fix.edits);
        let edits: Vec<_> = edits.map(|it| document::Edit::replace(it.span, &it.text)).collect();
        let text = apply(&state.text, &edits)?;
        let report = (self.validate)(&text).filter(|_| text != state.text)?;
        let is_still_read = report.resource_type.is_some() || state.report.resource_type.is_none();
        let is_revealing = fixes.iter().all(|(_, fix)| fix.is_revealing);
        let is_no_worse = is_revealing || errors(&report) <= errors(&state.report);
        let has_misread = state.report.resource_type.is_none() && has_respelt_text(fixes, &report);
        (is_still_read && is_no_worse && !has_misread).then(|| State {
            text,
            report,
            count: state.count + fixes.len(),
        })
    }
}

/// Whether a bare word was mended as a number or a Boolean, where the report now asks for it in
/// quotes. As text, `.5` is not "0.5".
fn has_respelt_text(repairs: &[Candidate], report: &Report) -> bool {
    let mut edits: Vec<&Edit> = repairs.iter().flat_map(|(_, fix)| &fix.edits).collect();
    edits.sort_by_key(|edit| edit.span);
    let (mut added, mut removed, mut starts) = (0, 0, FxHashSet::default());
    for edit in edits {
        if edit.text.starts_with(|c: char| c.is_ascii_alphanumeric() || c == '-') {
            starts.insert(edit.span.start as usize + added - removed);
        }
        added += edit.text.len();
        removed += edit.span.range().len();
    }
    let mut offered = report.issues.iter().flat_map(|it| &it.fix).flat_map(|fix| &fix.edits);
    offered.any(|edit| edit.text.starts_with('"') && starts.contains(&(edit.span.start as usize)))
}

fn errors(report: &Report) -> usize {
    report.issues.iter().filter(|issue: &&Issue| issue.severity == Severity::Error).count()
}

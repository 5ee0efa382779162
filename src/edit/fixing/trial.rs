//! Makes some fixes on trial, and tells whether they did harm, and which of them is likely to blame.

use rustc_hash::{FxHashMap, FxHashSet};

use super::State;
use crate::definitions::Severity;
use crate::diagnostic::{Fix, Issue, Report};
use crate::document::{Edit, Span, apply};

/// The rule of a key that a JSON object has twice.
const DUPLICATE_KEY: &str = "duplicate-key";

/// A fix with its finding.
#[derive(Clone, Copy)]
pub struct Candidate<'r> {
    /// That of the finding in its report.
    pub index: usize,
    pub issue: &'r Issue,
    pub fix: &'r Fix,
}

pub struct Trial<'t> {
    before: &'t State,
    fixes: &'t [Candidate<'t>],
    /// In the order of the text.
    changes: Vec<Change<'t>>,
}

/// One edit, and where its text stands once all are made.
struct Change<'t> {
    /// The index of the fix that it is a part of.
    fix: usize,
    edit: &'t Edit,
    written: Span,
}

impl<'t> Trial<'t> {
    pub fn new(before: &'t State, fixes: &'t [Candidate<'t>]) -> Self {
        let numbered = fixes.iter().enumerate();
        let mut edits: Vec<(usize, &Edit)> = numbered
            .flat_map(|(index, it)| it.fix.edits.iter().map(move |edit| (index, edit)))
            .collect();
        edits.sort_by_key(|(_, edit)| edit.span);
        let (mut added, mut removed, mut changes) = (0, 0, Vec::new());
        for (fix, edit) in edits {
            let start = (edit.span.range().start + added).saturating_sub(removed);
            changes.push(Change { fix, edit, written: Span::new(start, start + edit.text.len()) });
            added += edit.text.len();
            removed += edit.span.range().len();
        }
        Self { before, fixes, changes }
    }

    /// The fixed text with its report or, if that is worse, whether each fix is a suspect.
    pub fn run(&self, validate: impl Fn(&str) -> Option<Report>) -> Result<State, Vec<bool>> {
        let after = self.outcome(validate).ok_or_else(|| vec![true; self.fixes.len()])?;
        let mut is_suspect = self.with_too_many_errors(&after.report);
        for issue in &after.report.issues {
            if let Some(change) = self.refuted_by(issue) {
                is_suspect[change.fix] = true;
            }
        }
        if is_suspect.contains(&true) { Err(is_suspect) } else { Ok(after) }
    }

    /// `None` if nothing changed, or the resource can no longer be read.
    fn outcome(&self, validate: impl Fn(&str) -> Option<Report>) -> Option<State> {
        let text = apply(&self.before.text, self.changes.iter().map(|change| change.edit))?;
        if text == self.before.text {
            return None;
        }
        let report = validate(&text)?;
        let is_still_read = report.resource_type.is_some() || !self.was_read();
        is_still_read.then_some(State { text, report })
    }

    fn was_read(&self) -> bool {
        self.before.report.resource_type.is_some()
    }

    /// Judges each fix by itself, so that the good that one does hides no harm of another. A fix of
    /// an error may uncover one more in its place, as that of `"-3"` does where a count belongs.
    /// A fix of a warning may bring none.
    fn with_too_many_errors(&self, after: &Report) -> Vec<bool> {
        let mut known = KnownErrors::of(&self.before.report, |offset| self.moved(offset));
        let mut counts = vec![0; self.fixes.len()];
        for error in errors(after).filter(|error| !known.take(error)) {
            if let Some(fix) = self.nearest_fix(error) {
                counts[fix] += 1;
            }
        }
        let has_too_many = |(it, count): (&Candidate, usize)| {
            !it.fix.is_revealing && count > usize::from(it.issue.severity == Severity::Error)
        };
        self.fixes.iter().zip(counts).map(has_too_many).collect()
    }

    /// The change that a finding on its very text shows to be wrong.
    fn refuted_by(&self, issue: &Issue) -> Option<&Change<'t>> {
        if issue.rule == DUPLICATE_KEY && self.was_read() {
            return self.change_at(start_of(issue));
        }
        issue.fix.iter().flat_map(|fix| &fix.edits).find_map(|next| {
            let change = self.change_at(next.span.start)?;
            // Two profiles can each ask for the value that the other replaces.
            let is_undone = next.span == change.written
                && next.text == self.before.text[change.edit.span.range()];
            // A bare `.5` was respelt as a number, where the element holds text and `"0.5"` is another.
            let is_misread = !self.was_read()
                && next.text.starts_with('"')
                && change.edit.text.starts_with(|c: char| c.is_ascii_alphanumeric() || c == '-');
            (is_undone || is_misread).then_some(change)
        })
    }

    /// The change whose text holds this offset of the new text.
    fn change_at(&self, offset: u32) -> Option<&Change<'t>> {
        let next = self.changes.partition_point(|change| change.written.end <= offset);
        self.changes.get(next).filter(|change| change.written.start <= offset)
    }

    /// Where an offset of the old text is in the new one. `None` if its text was replaced.
    fn moved(&self, offset: u32) -> Option<u32> {
        let passed = self.changes.partition_point(|change| change.edit.span.start <= offset);
        let Some(last) = self.changes[..passed].last() else { return Some(offset) };
        Some(last.written.end + offset.checked_sub(last.edit.span.end)?)
    }

    /// Of the fixes on either side of an error, the one whose element is more closely related.
    fn nearest_fix(&self, error: &Issue) -> Option<usize> {
        let offset = start_of(error);
        let next = self.changes.partition_point(|change| change.written.start < offset);
        let beside = &self.changes[next.saturating_sub(1)..self.changes.len().min(next + 1)];
        let closeness = |change: &&Change| {
            let steps = self.fixes[change.fix].issue.path.split('.').zip(error.path.split('.'));
            let shared_steps = steps.take_while(|(own, other)| own == other).count();
            (shared_steps, change.written.start == offset)
        };
        beside.iter().max_by_key(closeness).map(|change| change.fix)
    }
}

/// The errors that a text had before its fixes. A fix changes the offsets after it, and can change
/// the paths within or after it, so an error is known again by either.
struct KnownErrors<'r> {
    by_offset: FxHashSet<(&'r str, u32)>,
    by_path: FxHashMap<(&'r str, &'r str), usize>,
}

impl<'r> KnownErrors<'r> {
    fn of(report: &'r Report, moved: impl Fn(u32) -> Option<u32>) -> Self {
        let mut known = Self { by_offset: FxHashSet::default(), by_path: FxHashMap::default() };
        for error in errors(report) {
            known.by_offset.extend(moved(start_of(error)).map(|offset| (&*error.id, offset)));
            *known.by_path.entry((&error.id, &error.path)).or_default() += 1;
        }
        known
    }

    /// Whether the error was there before. One old error stands for only one new one at its path.
    fn take(&mut self, error: &'r Issue) -> bool {
        match self.by_path.get_mut(&(&*error.id, &*error.path)) {
            Some(0) => false,
            Some(count) => {
                *count -= 1;
                true
            }
            None => self.by_offset.remove(&(&*error.id, start_of(error))),
        }
    }
}

fn errors(report: &Report) -> impl Iterator<Item = &Issue> {
    report.issues.iter().filter(|issue| issue.severity == Severity::Error)
}

fn start_of(issue: &Issue) -> u32 {
    issue.labels.first().map_or(0, |label| label.span.start)
}

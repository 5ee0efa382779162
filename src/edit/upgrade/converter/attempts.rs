//! Converts a draft again and again, with more set aside each time, until the result is valid.

use std::cell::LazyCell;

use super::Converter;
use crate::definitions::Release;
use crate::diagnostic::Issue;
use crate::document::Rewritten;
use crate::edit::upgrade::Mode;
use crate::edit::upgrade::errors::{self, Errors, Validated};
use crate::edit::upgrade::notes::Notes;
use crate::edit::upgrade::origin;
use crate::edit::upgrade::route::{Arrival, Route};
use crate::edit::upgrade::set_aside::{Reason, SetAside};
use crate::element::{Draft, Tree};
use crate::engine::{Input, Parsed};

/// Each attempt sets aside what the one before found at fault, or else moves one level further out.
const MOST_ATTEMPTS: usize = 12;

/// A draft that has been taken to the new release.
pub struct Attempt<'a> {
    pub root: Draft<'a>,
    pub arrival: Arrival,
    pub notes: Notes,
}

/// An attempt that has been written and validated.
pub struct Candidate<'a> {
    pub attempt: Attempt<'a>,
    pub text: Rewritten,
    pub errors: Errors,
}

impl Converter<'_> {
    /// Converts and validates until no error is new, or nothing more can be set aside. `None` if
    /// some content has no place, which `notes` then says.
    pub(super) fn best_candidate<'t>(
        &'t self,
        parsed: &Parsed,
        tree: &Tree<'t>,
        original: &Draft<'t>,
        rerun: &Input,
        notes: &mut Notes,
    ) -> Option<Candidate<'t>> {
        let old_errors = LazyCell::new(|| self.old_errors(parsed, rerun));
        let (mut set_aside, mut best) = (SetAside::default(), None::<Candidate>);
        for _ in 0..MOST_ATTEMPTS {
            let mut attempt = self.attempt(original, tree.release, &mut set_aside, notes);
            if attempt.notes.has_error() {
                if best.is_none() {
                    *notes = attempt.notes;
                }
                break;
            }
            attempt.root.arrange_for(self.target());
            let text = tree.document.rewrite(&attempt.root);
            let found = self.errors_in(&text, rerun, attempt.arrival);
            let errors = match attempt.arrival {
                // Errors in what was kept in extensions could not be seen until now.
                Arrival::Back if found.iter().all(|it| !it.is_unreadable) => {
                    Errors { inherited: found, ..Errors::default() }
                }
                _ if found.is_empty() => Errors::default(),
                _ => Errors::compare(&old_errors, &found),
            };
            let candidate = Candidate { attempt, text, errors };
            let can_improve =
                self.mode == Mode::Convert && self.set_aside_more(&candidate, &mut set_aside);
            let new_errors = |it: &Candidate| it.errors.new.len();
            if new_errors(&candidate) == 0
                || best.as_ref().is_none_or(|it| new_errors(&candidate) < new_errors(it))
            {
                best = Some(candidate);
            }
            if !can_improve {
                break;
            }
        }
        best
    }

    /// Follows the route again for as long as a pass finds more to set aside.
    pub(super) fn attempt<'t>(
        &'t self,
        original: &Draft<'t>,
        source: &'t Release,
        set_aside: &mut SetAside<'t>,
        notes: &Notes,
    ) -> Attempt<'t> {
        loop {
            let (mut root, mut notes, known) =
                (original.clone(), notes.blank(), set_aside.changes());
            let mut route = Route {
                plan: self.plan,
                releases: &self.releases,
                mode: self.mode,
                basics: &self.basics,
                set_aside,
                notes: &mut notes,
            };
            let arrival = route.follow(&mut root, source, self.target());
            if set_aside.changes() == known {
                return Attempt { root, arrival, notes };
            }
        }
    }

    /// A resource that was converted down often fits several releases. Errors that it has only in the
    /// one that it was read as must not excuse new ones.
    fn old_errors(&self, parsed: &Parsed, rerun: &Input) -> Vec<Issue> {
        let mut fewest = errors::of(self.engine, parsed);
        if !origin::may_be_recorded_in(&parsed.source.text) {
            return fewest;
        }
        for release in &self.releases {
            if fewest.is_empty() {
                break;
            }
            let mut input =
                Input { bytes: parsed.source.text.clone().into_bytes(), ..rerun.clone() };
            input.placement.release = self.engine.catalogue.position(&release.version).ok();
            let errors = errors::of(self.engine, &input.parse());
            if errors.len() < fewest.len() {
                fewest = errors;
            }
        }
        fewest
    }

    fn errors_in(&self, text: &Rewritten, rerun: &Input, arrival: Arrival) -> Vec<Issue> {
        let mut input = Input { bytes: text.text.clone().into_bytes(), ..rerun.clone() };
        // The profiles that a configuration asks of these files are for the release that they leave.
        if arrival == Arrival::Down {
            input.placement.profiles.clear();
        }
        errors::of(self.engine, &input.parse())
    }

    /// Whether there was anything more to set aside. Claims go first, as they cost no content its place.
    fn set_aside_more<'t>(
        &'t self,
        candidate: &Candidate<'t>,
        set_aside: &mut SetAside<'t>,
    ) -> bool {
        let Candidate { attempt, text, errors } = candidate;
        let (release, tried) = (self.target(), set_aside.clone());
        let validated = Validated { root: &attempt.root, text, release };
        let inherited = if attempt.arrival == Arrival::Down { &errors.inherited[..] } else { &[] };
        for error in errors.new.iter().chain(inherited) {
            validated.set_aside_claims(error, set_aside);
        }
        if set_aside.changes() == tried.changes() {
            for culprit in errors.new.iter().filter_map(|error| validated.culprit(error, &tried)) {
                set_aside.insert(release, culprit, Reason::Error);
            }
        }
        set_aside.changes() > tried.changes()
    }
}

//! Evaluates a value set's composition for one code.

use std::cell::Cell;

use super::{Membership, defines, filter, ucum};
use crate::definitions::{CodeSystem, Criteria, Link, Release, ValueSet};

/// Ends imports that go round in a circle, or fan out without end.
const MOST_IMPORTS: usize = 500;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Code<'c> {
    /// `None` for a bare `code`, whose system the value set implies.
    pub system: Option<&'c str>,
    pub code: &'c str,
}

pub fn membership<'r>(release: &'r Release, value_set: &'r ValueSet, code: Code) -> Membership<'r> {
    Search { release, code, imports: Cell::new(0) }.value_set(value_set)
}

/// The members that can be listed offline, each with its system; for suggestions.
pub fn known_codes<'r>(release: &'r Release, value_set: &'r ValueSet) -> Vec<Code<'r>> {
    const MOST_CODES: usize = 1000;
    let mut codes = Vec::new();
    let mut sets = vec![value_set];
    for next in 0..MOST_IMPORTS {
        let Some(&set) = sets.get(next) else { break };
        for criteria in
            set.includes.iter().chain(set.expansion.iter().filter(|_| set.includes.is_empty()))
        {
            sets.extend(
                criteria.value_sets.iter().filter_map(|link| release.follow_value_set(link)),
            );
            let Some(link) = &criteria.system else { continue };
            let whole = release.follow_code_system(link).filter(|_| criteria.codes.is_empty());
            let concepts =
                whole.into_iter().flat_map(|system| &system.concepts).map(|concept| &concept.code);
            let candidates = criteria
                .codes
                .iter()
                .chain(concepts)
                .map(|code| Code { system: Some(link.url()), code });
            let members =
                candidates.filter(|&code| membership(release, value_set, code) == Membership::Yes);
            codes.extend(members.take(MOST_CODES - codes.len()));
        }
    }
    codes
}

struct Search<'r, 'c> {
    release: &'r Release,
    code: Code<'c>,
    imports: Cell<usize>,
}

impl<'r> Search<'r, '_> {
    fn value_set(&self, set: &'r ValueSet) -> Membership<'r> {
        let any = |all: &'r [Criteria]| {
            Membership::any(all.iter().map(|it| self.criteria(it, set.active_only)))
        };
        let composed = if set.includes.is_empty() {
            Membership::Unknown(&set.url)
        } else {
            Membership::all([any(&set.includes), any(&set.excludes).negate()])
        };
        match composed {
            Membership::Unknown(_) if any(&set.expansion) == Membership::Yes => Membership::Yes,
            Membership::Unknown(_) if set.expansion_is_whole => Membership::No,
            answer => answer,
        }
    }

    fn criteria(&self, criteria: &'r Criteria, active_only: bool) -> Membership<'r> {
        let own = criteria.system.iter().map(|link| self.in_system(criteria, link, active_only));
        Membership::all(own.chain(criteria.value_sets.iter().map(|link| self.import(link))))
    }

    fn import(&self, link: &'r Link<ValueSet>) -> Membership<'r> {
        self.imports.set(self.imports.get() + 1);
        match self.release.follow_value_set(link) {
            Some(set) if self.imports.get() <= MOST_IMPORTS => self.value_set(set),
            _ => Membership::Unknown(link.url()),
        }
    }

    fn in_system(
        &self,
        criteria: &'r Criteria,
        link: &'r Link<CodeSystem>,
        active_only: bool,
    ) -> Membership<'r> {
        let Code { system: stated, code } = self.code;
        if stated.is_some_and(|stated| stated != link.url()) {
            return Membership::No;
        }
        if !active_only && criteria.codes.contains(code) {
            return Membership::Yes;
        }
        let system = match &criteria.version {
            Some(version) => self.release.code_system_version(link.url(), version),
            None => self.release.follow_code_system(link),
        };
        let concept = || system.and_then(|system| system.concept(code));
        if active_only && concept().is_some_and(|concept| concept.inactive) {
            return Membership::No;
        }
        if !criteria.codes.is_empty() {
            let is_alike = |listed: &String| listed.to_lowercase() == code.to_lowercase();
            return Membership::from_bool(
                criteria.codes.contains(code)
                    || system.is_some_and(|it| it.ignores_case)
                        && criteria.codes.iter().any(is_alike),
            );
        }
        let filters = criteria.filters.iter().map(|it| {
            let passes = match (link.url(), it.property.as_str(), it.op.as_str()) {
                (ucum::SYSTEM, "canonical", "=") => ucum::are_alike(code, &it.value),
                _ => system
                    .zip(concept())
                    .and_then(|(system, concept)| filter::passes(system, concept, it)),
            };
            passes.map_or(Membership::Unknown(link.url()), Membership::from_bool)
        });
        Membership::all(std::iter::once(defines(link.url(), system, code)).chain(filters))
    }
}

//! Evaluates a value set's composition for one code.

use std::cell::Cell;

use super::{Membership, defines, filter, ucum};
use crate::definitions::{CodeSystem, Concept, Criteria, Link, Release, ValueSet, canonical};

/// End imports that go round in a circle, or fan out without end.
const MOST_IMPORTS: usize = 500;
const DEEPEST_IMPORT: usize = 64;

/// The version by which a value set takes the codes of every version of a system.
const ANY_VERSION: &str = "*";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Code<'c> {
    /// `None` for a bare `code`, whose system the value set implies.
    pub system: Option<&'c str>,
    pub code: &'c str,
}

pub fn membership<'r>(release: &'r Release, value_set: &'r ValueSet, code: Code) -> Membership<'r> {
    membership_by_version(release, value_set, code, None)
}

/// For a code that may say which version of its system it is from.
pub(super) fn membership_by_version<'r>(
    release: &'r Release,
    value_set: &'r ValueSet,
    code: Code,
    version: Option<&str>,
) -> Membership<'r> {
    Search { release, code, version, imports: Cell::new(0) }.value_set(value_set, Scope::default())
}

/// The members that can be listed offline, each with its system; for suggestions.
pub fn known_codes<'r>(release: &'r Release, value_set: &'r ValueSet) -> Vec<Code<'r>> {
    const MOST_CODES: usize = 1000;
    const MOST_CANDIDATES: usize = 20_000;
    let (mut codes, mut tried) = (Vec::new(), 0);
    let mut sets = vec![value_set];
    for next in 0..MOST_IMPORTS {
        let Some(&set) = sets.get(next) else { break };
        for criteria in if set.includes.is_empty() { &set.expansion } else { &set.includes } {
            sets.extend(
                criteria.value_sets.iter().filter_map(|link| release.follow_value_set(link)),
            );
            let Some(link) = &criteria.system else { continue };
            let system = match &criteria.version {
                Some(version) => release.code_system_version(link.url(), version),
                None => release.follow_code_system(link),
            };
            let concepts: &[Concept] = match system {
                Some(system) if criteria.codes.is_empty() => &system.concepts,
                _ => &[],
            };
            let candidates = criteria
                .codes
                .iter()
                .chain(concepts.iter().map(|concept| &concept.code))
                .take(MOST_CANDIDATES - tried)
                .inspect(|_| tried += 1)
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
    version: Option<&'c str>,
    imports: Cell<usize>,
}

/// What a value set passes on to those that it imports.
#[derive(Clone, Copy, Default)]
struct Scope {
    active_only: bool,
    depth: usize,
}

impl<'r> Search<'r, '_> {
    fn value_set(&self, set: &'r ValueSet, outer: Scope) -> Membership<'r> {
        let scope =
            Scope { active_only: outer.active_only || set.active_only, depth: outer.depth + 1 };
        let any =
            |all: &'r [Criteria]| Membership::any(all.iter().map(|it| self.criteria(it, scope)));
        let composed = if set.includes.is_empty() {
            Membership::Unknown(&set.url)
        } else {
            Membership::all([any(&set.includes), any(&set.excludes).negate()])
        };
        match composed {
            Membership::Unknown(_) if any(&set.expansion) == Membership::Yes => Membership::Yes,
            Membership::Unknown(_) if set.expansion_is_whole => Membership::No,
            // Without a system, nothing else names the part that could not be read.
            Membership::Unknown("") => Membership::Unknown(&set.url),
            answer => answer,
        }
    }

    fn criteria(&self, criteria: &'r Criteria, scope: Scope) -> Membership<'r> {
        let own = criteria.system.iter().map(|link| self.in_system(criteria, link, scope));
        let imported = criteria.value_sets.iter().map(|link| self.import(link, scope));
        let unread = criteria.is_unreadable.then_some(Membership::Unknown(""));
        Membership::all(own.chain(imported).chain(unread))
    }

    fn import(&self, link: &'r Link<ValueSet>, scope: Scope) -> Membership<'r> {
        self.imports.set(self.imports.get() + 1);
        let is_in_bounds = self.imports.get() <= MOST_IMPORTS && scope.depth <= DEEPEST_IMPORT;
        match self.release.follow_value_set(link) {
            Some(set) if is_in_bounds => self.value_set(set, scope),
            _ => Membership::Unknown(link.url()),
        }
    }

    fn in_system(
        &self,
        criteria: &'r Criteria,
        link: &'r Link<CodeSystem>,
        scope: Scope,
    ) -> Membership<'r> {
        let url = link.url();
        if self.code.system.is_some_and(|stated| stated != url) {
            return Membership::No;
        }
        if !scope.active_only && criteria.codes.contains(self.code.code) {
            return Membership::Yes;
        }
        let judge = |system| self.in_version(criteria, url, system, scope);
        let pinned = criteria.version.as_deref().filter(|&version| version != ANY_VERSION);
        let Some(wanted) = pinned.or(self.version) else {
            let others =
                criteria.version.iter().flat_map(|_| self.release.loaded_code_systems(url));
            let latest = self.release.follow_code_system(link);
            return Membership::any(std::iter::once(latest).chain(others.map(Some)).map(judge));
        };
        let system = self.release.code_system_version(url, wanted);
        let loaded = system.and_then(|it| it.version.as_deref());
        let is_stand_in = loaded.is_some_and(|it| !canonical::version_matches(wanted, it));
        match judge(system) {
            // The version that the value set means may well have the code.
            Membership::No if is_stand_in && pinned.is_some() && criteria.codes.is_empty() => {
                Membership::Unknown(url)
            }
            answer => answer,
        }
    }

    fn in_version(
        &self,
        criteria: &Criteria,
        url: &'r str,
        system: Option<&CodeSystem>,
        scope: Scope,
    ) -> Membership<'r> {
        let code = self.code.code;
        let concept = || system.and_then(|system| system.concept(code));
        if scope.active_only && concept().is_some_and(|concept| concept.inactive) {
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
            let passes = match (url, it.property.as_str(), it.op.as_str()) {
                (ucum::SYSTEM, "canonical", "=") => ucum::are_alike(code, &it.value),
                _ => system
                    .zip(concept())
                    .and_then(|(system, concept)| filter::passes(system, concept, it)),
            };
            passes.map_or(Membership::Unknown(url), Membership::from_bool)
        });
        Membership::all(std::iter::once(defines(url, system, code)).chain(filters))
    }
}

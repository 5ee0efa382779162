//! Expands a profile's differential, and those of its bases, into one tree of rules.

mod inheritance;
mod merge;
mod place;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::shape::Structures;
use super::{
    Link, Origin, Profile, Rule, Shape, Stored, Structure, StructureKind, canonical, import,
};

/// Bounds the way through the profiles of types, which may name each other.
const MOST_TYPE_PROFILES: usize = 2;

/// What expanding a profile needs of a release.
pub(super) trait Types: Structures {
    fn version(&self) -> &str;
    fn shape(&self, path: &str) -> Option<&Shape>;
    fn follow_shape(&self, link: &Link<Shape>) -> Option<&Shape>;
    /// The user's resource that a structure was imported from.
    fn source_of(&self, structure: &Structure) -> Option<Stored>;
    /// Readies a structure that has just been imported.
    fn prepare(&self, structure: &mut Structure);
}

pub(super) fn profile(release: &dyn Types, url: &str) -> Option<Profile> {
    Some(expand(release, release.structure(url)?, MOST_TYPE_PROFILES))
}

/// One element of a profile, such as `url#Composition.section:methods`, as a profile by itself.
pub(super) fn element_profile(release: &dyn Types, url: &str) -> Option<Profile> {
    expand_element(release, url, MOST_TYPE_PROFILES)
}

fn expand(release: &dyn Types, structure: &Structure, hops: usize) -> Profile {
    let mut profile = Profile::empty(structure);
    let (chain, end) = chain(release, structure);
    if end != End::Type {
        // Without its base, only a profile's own snapshot can tell what it inherits.
        match (chain.last().and_then(|last| snapshot_of(release, last)), end) {
            (Some(snapshot), _) => profile.apply(release, &snapshot),
            (None, End::Missing(url)) => {
                profile.missing_base = Some(canonical::expand(url).into_owned());
            }
            (None, _) => profile.faults.push("it derives from itself".to_owned()),
        }
    }
    for structure in chain.iter().rev() {
        profile.apply(release, structure);
    }
    profile.root.settle_choices();
    let load = |url: &str| {
        let hops = hops.checked_sub(1)?;
        let whole = release.structure(url).map(|structure| expand(release, structure, hops));
        Some(whole.or_else(|| expand_element(release, url, hops))?.root)
    };
    inheritance::inherit_slices(&mut profile.root, &load);
    if let Some(stated) = chain.iter().find(|it| !it.contexts.is_empty()) {
        profile.contexts.clone_from(&stated.contexts);
    }
    profile.context_invariants =
        chain.iter().flat_map(|it| it.context_invariants.clone()).collect();
    profile.imposed = chain.iter().flat_map(|it| it.imposed.clone()).collect();
    profile.most_uses = chain.iter().filter_map(|it| it.most_uses).min();
    profile
}

fn expand_element(release: &dyn Types, url: &str, hops: usize) -> Option<Profile> {
    let (url, id) = url.rsplit_once('#')?;
    expand(release, release.structure(url)?, hops).into_element(id)
}

impl Profile {
    fn into_element(self, id: &str) -> Option<Self> {
        let mut root = self.root;
        for step in id.split('.').skip(1) {
            let (name, slice) =
                step.split_once(':').map_or((step, None), |(name, slice)| (name, Some(slice)));
            root = root
                .children
                .into_iter()
                .find(|child| child.name.as_str() == name.trim_end_matches("[x]"))?;
            if slice.is_some() {
                root = root.slices.into_iter().find(|it| it.slice_name.as_deref() == slice)?;
            }
        }
        Some(Self { root, type_name: "Element".to_owned(), ..self })
    }

    fn empty(structure: &Structure) -> Self {
        let origin = structure.origin();
        let mut faults = Vec::new();
        if structure.kind == StructureKind::Logical {
            faults.push("it is a logical model, which is not supported".to_owned());
        }
        Self {
            root: Rule::new(&structure.type_name, None, &origin),
            origin,
            title: structure.title.clone(),
            version: structure.version.clone(),
            type_name: structure.type_name.clone(),
            is_type: !structure.is_profile,
            contexts: Vec::new(),
            context_invariants: Vec::new(),
            imposed: Vec::new(),
            most_uses: None,
            missing_base: None,
            faults,
        }
    }

    fn apply(&mut self, release: &dyn Types, structure: &Structure) {
        let mut origin = structure.origin();
        if origin.url != self.origin.url {
            // Authors know the profile that they asked for, but seldom its bases.
            let name = format!("{} (through its base {})", self.origin.name, origin.name);
            origin = Arc::new(Origin { name, url: origin.url.clone(), file: origin.file.clone() });
        }
        let Some(shape) = release.shape(&self.type_name) else {
            return self.faults.push(format!(
                "FHIR {} has no type {}",
                release.version(),
                self.type_name
            ));
        };
        self.faults.extend(structure.faults.iter().cloned());
        for element in &structure.elements {
            if let Err(fault) = place::place(release, &mut self.root, shape, element, &origin) {
                self.faults.push(format!("{}.{}: {fault}", self.type_name, element.id));
            }
        }
    }
}

/// Where a chain of bases ends.
#[derive(PartialEq)]
enum End<'r> {
    Type,
    Missing(&'r str),
    Circle,
}

/// The profile and those that it derives from.
fn chain<'r>(release: &'r dyn Types, first: &'r Structure) -> (Vec<&'r Structure>, End<'r>) {
    let (mut chain, mut seen, mut next) = (Vec::new(), FxHashSet::default(), first);
    while next.is_profile {
        if !seen.insert((&next.url, &next.version)) {
            return (chain, End::Circle);
        }
        chain.push(next);
        let Some(url) = &next.base else { break };
        let Some(base) = release.structure(url) else { return (chain, End::Missing(url)) };
        next = base;
    }
    (chain, End::Type)
}

fn snapshot_of(release: &dyn Types, structure: &Structure) -> Option<Structure> {
    let elements = import::snapshot(release.source_of(structure)?.raw());
    let mut snapshot = Structure { elements, faults: Vec::new(), ..structure.clone() };
    release.prepare(&mut snapshot);
    (!snapshot.elements.is_empty()).then_some(snapshot)
}

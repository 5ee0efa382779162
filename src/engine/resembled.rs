//! Which types of resource a JSON object without a `resourceType` looks like.
//!
//! That its keys fit proves little: `name`, `version` and `description` fit fifty types. So a type
//! needs signs that other files seldom show, and the more of them, the more mistakes it is allowed.

use crate::definitions::{Catalogue, Release, Shape};
use crate::document::{Document, Kind, Raw};
use crate::element::{Node, Tree};
use crate::terminology::{self, Membership};

/// Nearly every resource has one of these, or of [`CODED`], and few other files do, which spares
/// them the search.
const TELLING: [&str; 16] = [
    "artifactReference",
    "birthDate",
    "characteristic",
    "citedArtifact",
    "code",
    "entry",
    "extension",
    "identifier",
    "meta",
    "relatedArtifact",
    "relatesTo",
    "section",
    "statistic",
    "subject",
    "text",
    "variableDefinition",
];
/// The keys whose codes are a sign. Those of `type`, `license` and `language` are every format's.
const CODED: [&str; 4] = ["status", "gender", "intent", "membership"];
/// No type has as many.
const MOST_KEYS: usize = 256;
/// The releases that are tried first have nearly all the keys of the others.
const RELEASES_TRIED: usize = 3;

/// How like a resource of one type the object is. The fields are compared in order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Likeness {
    fitting_keys: usize,
    signs: usize,
    /// How many of its values, at any depth, are elements of the type.
    elements: usize,
}

#[derive(Clone, Copy)]
pub enum Resemblance<'c> {
    /// It shows no sign of being FHIR.
    None,
    /// It is equally like several types.
    Several,
    /// Its keys fit several types, and its values favour this one.
    Likely(&'c str),
    /// No other type fits as many of its keys, and as much of what they hold.
    Certain(&'c str),
}

pub fn resemblance<'c>(catalogue: &'c Catalogue, document: &Document) -> Resemblance<'c> {
    let root = document.root();
    if root.kind() != Kind::Object
        || root.children().nth(MOST_KEYS).is_some()
        || !root.children().any(is_telling)
    {
        return Resemblance::None;
    }
    let mut candidates = Vec::new();
    for release in catalogue.releases().iter().take(RELEASES_TRIED) {
        for name in release.resource_names() {
            let found = release.resource(name).and_then(|it| likeness(release, document, it));
            candidates.extend(found.map(|likeness| (likeness, name.as_str())));
        }
    }
    let convincing = candidates.iter().filter(|(likeness, _)| likeness.is_convincing(document));
    let Some(&(best, name)) = convincing.max() else { return Resemblance::None };
    let others = || candidates.iter().filter(|(_, other)| *other != name).map(|(it, _)| it);
    if !others().any(|it| it.fitting_keys >= best.fitting_keys && it.elements >= best.elements) {
        Resemblance::Certain(name)
    } else if others().any(|it| *it == best) {
        Resemblance::Several
    } else {
        Resemblance::Likely(name)
    }
}

impl Likeness {
    fn is_convincing(self, document: &Document) -> bool {
        // `{"status": "active"}` alone could be anything.
        let is_enough_to_tell = document.node_count() > 2;
        let nearly_fits = self.fitting_keys * 3 >= document.root().children().count() * 2;
        self.signs > 1 || self.signs == 1 && nearly_fits && is_enough_to_tell
    }
}

fn is_telling(member: Raw) -> bool {
    let is_human_name =
        || member.items().any(|it| it.first("family").or(it.first("given")).is_some());
    TELLING.contains(&member.key())
        || CODED.contains(&member.key())
        || member.key() == "name" && is_human_name()
}

/// `None` if the type lacks most of its keys.
fn likeness(release: &Release, document: &Document, shape: &Shape) -> Option<Likeness> {
    let members = || document.root().children();
    let is_known = |it: &Raw| shape.lookup(it.key().trim_start_matches('_')).is_some();
    let keys = members().count();
    if members().filter(is_known).count() * 2 < keys {
        return None;
    }
    let tree = Tree::bind(release, document, shape, usize::MAX)?;
    let fits = |member: &Raw| tree.mismatches.iter().all(|mismatch| mismatch.raw != member.index());
    let fitting_keys = members().filter(fits).count();
    let fields = tree.root().children_by_name().filter_map(|items| items.first());
    let signs: usize = fields.filter(|it| !it.is_broken()).map(signs_in).sum();
    Some(Likeness { fitting_keys, signs, elements: tree.element_count() })
}

fn signs_in(element: Node) -> usize {
    let has_compound_name = element.key().contains(char::is_uppercase);
    let has_fitting_parts = element.children().any(|part| !part.is_broken());
    let has_own_code = CODED.contains(&element.key()) && has_bound_code(element);
    [has_compound_name, has_fitting_parts, has_own_code].into_iter().filter(|&it| it).count()
}

fn has_bound_code(element: Node) -> bool {
    let release = element.tree.release;
    let bindings = element.field().into_iter().flat_map(|field| &field.definition.bindings);
    let mut value_sets = bindings.filter_map(|it| release.follow_value_set(&it.value_set));
    value_sets.any(|it| terminology::element_membership(release, it, element) == Membership::Yes)
}

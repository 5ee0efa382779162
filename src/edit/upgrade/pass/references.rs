//! References to resources whose type has changed, and to types that an element no longer allows.

use std::mem;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::resources::BASIC;
use super::{Direction, Pass};
use crate::definitions::{Field, Release, Role, Shape, canonical};
use crate::edit::upgrade::content::{Place, resource_type};
use crate::element::{Draft, RestUrl};

const ALTERNATE: &str = "http://hl7.org/fhir/StructureDefinition/alternate-reference";

/// `Type/id` of each resource that becomes a Basic, although the new release has its type.
pub type Basics = FxHashSet<String>;

/// The resources in the file that a reference may name.
#[derive(Default)]
pub struct Targets {
    /// The old and the new type, by `fullUrl` and by `Type/id`.
    entries: FxHashMap<String, (String, String)>,
    /// The same by `#id`, for the resource that is being visited.
    contained: Contained,
}

type Contained = FxHashMap<String, (String, String)>;

/// The primitives that hold a type's name, or an address with one.
fn names_a_type(parent: &Shape, child: &str) -> bool {
    matches!(
        (parent.path.as_str(), child),
        ("Reference", "reference" | "type")
            | ("DataRequirement", "type")
            | ("Bundle.entry", "fullUrl")
            | ("Bundle.entry.request", "url")
            | ("Bundle.entry.response", "location")
    )
}

/// Where the type is in `Type`, `Type?query`, `[base/]Type/id[/_history/1]` or a definition's URL.
fn type_range(text: &str) -> Range<usize> {
    let name = canonical::shorten(text);
    let start = match RestUrl::parse(text) {
        _ if name != text => text.len() - name.len(),
        Some(url) if !text.contains('?') => url.base.len(),
        _ => 0,
    };
    start..text[start..].find(['/', '?', '#']).map_or(text.len(), |length| start + length)
}

fn with_type(text: &str, name: &str) -> String {
    let range = type_range(text);
    [&text[..range.start], name, &text[range.end..]].concat()
}

/// Whether the child is the original with only its type changed.
pub fn is_stand_in(parent: &Shape, child: &Draft, original: &Draft) -> bool {
    let (Some(text), Some(original_text)) = (&child.value, &original.value) else { return false };
    child.name == original.name
        && names_a_type(parent, &child.name)
        && with_type(text, "") == with_type(original_text, "")
}

impl<'a> Pass<'_, 'a> {
    pub(super) fn note_entries(&mut self, element: &Draft<'a>) {
        let resource = element.child("resource").unwrap_or(element);
        if let Some(types) = self.types_of(resource) {
            let address = resource.value_of("id").map(|id| format!("{}/{id}", types.0));
            for name in address.into_iter().chain(element.value_of("fullUrl").map(str::to_owned)) {
                self.targets.entries.insert(name, types.clone());
            }
        }
        for child in element.children.iter().filter(|child| child.name != "contained") {
            self.note_entries(child);
        }
    }

    /// Notes what the resource contains, and gives what [`Self::leave`] puts back.
    pub(super) fn enter(&mut self, resource: &Draft<'a>) -> Contained {
        let contained = resource.children.iter().filter(|child| child.name == "contained");
        let named = contained
            .filter_map(|it| Some((format!("#{}", it.value_of("id")?), self.types_of(it)?)));
        let inner = named.collect();
        mem::replace(&mut self.targets.contained, inner)
    }

    pub(super) fn leave(&mut self, outer: Contained) {
        self.targets.contained = outer;
    }

    /// A step may have renamed the resource already, but not the references to it.
    fn types_of(&self, resource: &Draft<'a>) -> Option<(String, String)> {
        let old = resource_type(resource)?;
        let old = self.type_in(self.old, old).map_or(old, |shape| &shape.path);
        Some((old.to_owned(), self.new_type_of(resource)?.path.clone()))
    }

    /// The old and the new type of what an address names. An absolute URL that is no entry's own is
    /// another server's, whose resource does not change.
    fn types_at<'t>(&'t self, address: &'t str) -> Option<(&'t str, &'t str)> {
        let unversioned = address.split("/_history/").next()?;
        let Targets { entries, contained } = &self.targets;
        if let Some((old, new)) = contained.get(address).or_else(|| entries.get(unversioned)) {
            return Some((old, new));
        }
        let old = &address[type_range(address)];
        if self.basics.contains(unversioned) && self.direction != Direction::Back {
            return Some((old, BASIC));
        }
        if canonical::is_absolute(address) && canonical::shorten(address) == address {
            return self.old.resource(old).map(|_| (old, old));
        }
        match self.type_in(self.new, old) {
            Some(new) => Some((old, &new.path)),
            None if self.is_converting() => self.old.resource(old).map(|_| (old, BASIC)),
            None => None,
        }
    }

    /// Gives the children that name a type its new name. Returns the originals of those that the
    /// way back could not tell from that name.
    pub(super) fn rename_references(&self, element: &mut Draft<'a>) -> Vec<Draft<'a>> {
        let Some(shape) = element.types.shape else { return Vec::new() };
        let address = element.value_of("reference").map(str::to_owned);
        let target = address.as_deref().and_then(|address| self.types_at(address));
        let mut originals = Vec::new();
        for child in &mut element.children {
            let is_meant = child.types.home.is_some() && names_a_type(shape, &child.name);
            let (Some(text), true) = (child.value.as_deref(), is_meant) else { continue };
            let name = &text[type_range(text)];
            // A `type` follows the `reference` beside it, so that the two never disagree.
            let types = target.filter(|(old, _)| *old == name).or_else(|| self.types_at(text));
            let Some((_, new)) = types.filter(|(old, _)| *old == name) else { continue };
            let comes_back = self.type_in(self.old, new).is_none_or(|it| it.path == name);
            let is_lossy = !comes_back && (self.direction == Direction::Down || new == BASIC);
            let renamed = with_type(text, new);
            if is_lossy {
                originals.push(child.clone());
            }
            if renamed != text {
                child.value = Some(renamed.into());
            }
        }
        originals
    }

    /// Moves a reference into `alternate-reference` if its place does not allow the target's type,
    /// and out of it if the place does.
    pub(super) fn fit_target(&self, element: &mut Draft<'a>, place: Place<'a>) {
        let old_field = element.types.home.map(|home| home.field);
        let reference = match place.shape.role {
            Role::Reference => element,
            Role::CodeableReference if let Some(reference) = element.child_mut("reference") => {
                reference
            }
            _ => return,
        };
        if let Some(inner) = alternate_in(reference) {
            let types = self.target_types(inner);
            let is_allowed = types.is_some_and(|(_, new)| allows(self.new, place.field, new));
            if is_allowed || self.direction == Direction::Back {
                let (name, place, types) =
                    (reference.name.clone(), reference.place, reference.types);
                *reference = Draft { name, types, place, ..inner.clone() };
            }
        } else if let Some((old, new)) = self.target_types(reference)
            && self.may_set_aside()
            && !allows(self.new, place.field, new)
            && old_field.is_none_or(|field| allows(self.old, field, old))
        {
            wrap(reference);
        }
    }

    fn target_types<'t>(&'t self, reference: &'t Draft) -> Option<(&'t str, &'t str)> {
        let by_address = reference.value_of("reference").and_then(|it| self.types_at(it));
        by_address.or_else(|| self.types_at(reference.value_of("type")?))
    }
}

fn allows(release: &Release, field: &Field, type_name: &str) -> bool {
    let references = field.definition.types.iter().filter(|it| it.code.ends_with("Reference"));
    let mut targets = references.flat_map(|it| &it.targets).peekable();
    let shape = release.resource(type_name);
    targets.peek().is_none()
        || targets.any(|target| {
            let wanted = release.structure(target.url()).map_or(target.url(), |it| &it.type_name);
            wanted == "Resource" || shape.is_some_and(|shape| shape.is_a(wanted))
        })
}

/// The reference that the element holds in `alternate-reference`, if it says nothing more.
fn alternate_in<'e, 'a>(element: &'e Draft<'a>) -> Option<&'e Draft<'a>> {
    let extension =
        element.child("extension").filter(|it| it.value_of("url") == Some(ALTERNATE))?;
    let inner = extension.child("valueReference")?;
    let display = element.value_of("display");
    let says_no_more = extension.children.len() == 2
        && element.children.len() == 1 + usize::from(display.is_some())
        && display.is_none_or(|it| inner.value_of("display") == Some(it));
    says_no_more.then_some(inner)
}

/// The display is repeated, for readers that do not know the extension.
fn wrap(reference: &mut Draft) {
    let display =
        reference.value_of("display").map(|it| Draft::primitive("display", it.to_owned()));
    let mut wrapper = Draft::complex(reference.name.clone(), Vec::new());
    wrapper.place = mem::take(&mut reference.place);
    let inner = mem::replace(reference, wrapper).renamed("valueReference");
    let extension = Draft::complex("extension", vec![Draft::primitive("url", ALTERNATE), inner]);
    reference.children.extend([extension].into_iter().chain(display));
}

//! What the parts of a conversion all ask of a draft and of a definition.

use std::ptr;

use crate::definitions::{Field, Release, Shape, Strength, ValueSet};
use crate::document::RESOURCE_TYPE;
use crate::element::Draft;
use crate::terminology::{self, Code, Membership};

/// A resource, datatype or backbone element as one release defines it.
#[derive(Clone, Copy)]
pub struct Parent<'a> {
    pub release: &'a Release,
    pub shape: &'a Shape,
}

/// A field, with one of its types.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub release: &'a Release,
    pub field: &'a Field,
    pub shape: &'a Shape,
}

impl<'a> Parent<'a> {
    /// The place that JSON and XML write with this name.
    pub fn place(self, name: &str) -> Option<Place<'a>> {
        let (field, variant) = self.shape.variant(name)?;
        let shape = self.release.follow_shape(&variant.shape)?;
        Some(Place { release: self.release, field, shape })
    }

    /// The place that takes the child under its own name and type.
    pub fn place_for(self, child: &Draft) -> Option<Place<'a>> {
        self.place(&child.name).filter(|place| has_type(child, place.shape))
    }
}

impl<'a> Place<'a> {
    pub fn as_parent(self) -> Parent<'a> {
        Parent { release: self.release, shape: self.shape }
    }

    pub fn required_codes(self) -> Option<&'a ValueSet> {
        let mut bindings = self.field.definition.bindings.iter();
        let binding = bindings.find(|it| it.strength == Strength::Required && !it.is_additional)?;
        self.release.follow_value_set(&binding.value_set)
    }

    /// Whether a primitive here may have this value, as far as its binding tells.
    pub fn allows(self, code: &str) -> bool {
        self.required_codes().is_none_or(|value_set| {
            let code = Code { system: None, code };
            terminology::membership(self.release, value_set, code) != Membership::No
        })
    }
}

/// A short list of fields, each once.
#[derive(Default)]
pub struct Fields<'a>(Vec<&'a Field>);

impl<'a> Fields<'a> {
    pub fn contains(&self, field: &Field) -> bool {
        self.0.iter().any(|&it| ptr::eq(it, field))
    }

    /// Whether it is new.
    pub fn insert(&mut self, field: &'a Field) -> bool {
        let is_new = !self.contains(field);
        if is_new {
            self.0.push(field);
        }
        is_new
    }

    pub fn extend(&mut self, fields: impl IntoIterator<Item = &'a Field>) {
        for field in fields {
            self.insert(field);
        }
    }
}

impl<'a> FromIterator<&'a Field> for Fields<'a> {
    fn from_iter<I: IntoIterator<Item = &'a Field>>(fields: I) -> Self {
        let mut all = Self::default();
        all.extend(fields);
        all
    }
}

/// Stricter than [`Draft::fits`], by which a step may make a backbone element of anything.
pub fn has_type(element: &Draft, shape: &Shape) -> bool {
    let is_same_kind = |own: &Shape| {
        is_backbone(own) == is_backbone(shape) && own.is_a("Extension") == shape.is_a("Extension")
    };
    element.fits(shape) && element.types.shape.is_none_or(is_same_kind)
}

pub fn is_backbone(shape: &Shape) -> bool {
    shape.path.contains('.')
}

pub fn is_required(field: &Field) -> bool {
    field.definition.min.is_some_and(|min| min > 0)
}

/// Whether the element is one of the field's, whichever of its types it has.
pub fn is_of_field(element: &Draft, field: &Field) -> bool {
    field.variants.iter().any(|variant| variant.key == element.name)
}

/// Whether both say the same. The order of children with different names does not count.
pub fn is_same(one: &Draft, other: &Draft) -> bool {
    one.name == other.name
        && one.value == other.value
        && one.children.len() == other.children.len()
        && by_name(one).into_iter().zip(by_name(other)).all(|(one, other)| is_same(one, other))
}

fn by_name<'e, 'a>(parent: &'e Draft<'a>) -> Vec<&'e Draft<'a>> {
    let mut children: Vec<&Draft> = parent.children.iter().collect();
    children.sort_by(|left, right| left.name.cmp(&right.name));
    children
}

/// `None` for anything but a resource. Some backbone elements have a child of that name too.
pub fn resource_type<'e>(element: &'e Draft) -> Option<&'e str> {
    if element.types.shape?.is_resource() { element.value_of(RESOURCE_TYPE) } else { None }
}

/// Shows `visit` each resource that stands by itself: the root, and those in its entries or
/// parameters, but not the contained ones.
pub fn for_each_resource<'a>(element: &mut Draft<'a>, visit: &mut impl FnMut(&mut Draft<'a>)) {
    if resource_type(element).is_some() {
        visit(element);
    }
    for child in element.children.iter_mut().filter(|child| child.name != "contained") {
        for_each_resource(child, visit);
    }
}

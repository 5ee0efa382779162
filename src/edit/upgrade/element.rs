//! A resource as a tree that can be rearranged, and that remembers how each part was written.

use std::borrow::Cow;

use crate::definitions::{Field, Release, Shape};
use crate::document::{Kind, Raw, Span};

/// The child that names a resource's type, in XML as in JSON.
pub const RESOURCE_TYPE: &str = "resourceType";
/// The child that names the definition of a resource from outside the core.
pub const RESOURCE_DEFINITION: &str = "resourceDefinition";

/// One repetition of one element.
#[derive(Debug, Default)]
pub struct Element<'a> {
    /// As JSON and XML write it, such as `valueQuantity`.
    pub name: Cow<'a, str>,
    pub value: Option<Cow<'a, str>>,
    /// Repetitions are in their order. The writers order the rest.
    pub children: Vec<Element<'a>>,
    /// Its type in the last release that it fitted. `None` if it is new, or has fitted none.
    pub shape: Option<&'a Shape>,
    /// What it is in the file's own release. `None` once a step has made it something else.
    pub home: Option<Home<'a>>,
    /// How the latest release writes it. `None` if it has no place there.
    pub manner: Option<Manner>,
    /// The text that it was read from.
    pub content: Halves<Raw<'a>>,
    /// Where it stood in the text.
    pub slot: Halves<Slot<'a>>,
}

#[derive(Debug, Clone, Copy)]
pub struct Home<'a> {
    pub parent: &'a Shape,
    pub field: &'a Field,
}

#[derive(Debug, Clone, Copy)]
pub struct Manner {
    /// Its place in the order of its siblings.
    pub rank: usize,
    pub repeats: bool,
    pub is_attribute: bool,
}

/// Both formats write some elements in two parts. In JSON the second holds a primitive's children,
/// under `_name`. In XML it is the element within `<contained>` that names the resource's type.
#[derive(Debug, Clone, Copy)]
pub struct Halves<T> {
    pub first: Option<T>,
    pub second: Option<T>,
}

impl<T> Default for Halves<T> {
    fn default() -> Self {
        Self { first: None, second: None }
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Slot<'a> {
    /// The index of the object or XML element around it.
    pub parent: u32,
    /// In JSON the member, which may be an array. In XML the same as `item`.
    pub member: Raw<'a>,
    pub item: Raw<'a>,
}

/// Text that breaks the rules of FHIR's JSON or XML, so that the tree could not hold all of it.
#[derive(Debug)]
pub struct Irregular {
    pub span: Span,
    pub what: &'static str,
}

impl Manner {
    pub const RESOURCE_TYPE: Self = Self { rank: 0, repeats: false, is_attribute: false };
    pub const RESOURCE_DEFINITION: Self = Self { rank: 1, repeats: false, is_attribute: true };

    pub fn of(index: usize, field: &Field) -> Self {
        let rank = Self::RESOURCE_DEFINITION.rank + 1 + index;
        Self { rank, repeats: field.repeats, is_attribute: field.is_attribute }
    }
}

impl<'a> Element<'a> {
    pub fn primitive(name: impl Into<Cow<'a, str>>, value: impl Into<Cow<'a, str>>) -> Self {
        Self { name: name.into(), value: Some(value.into()), ..Self::default() }
    }

    pub fn complex(name: impl Into<Cow<'a, str>>, children: Vec<Self>) -> Self {
        Self { name: name.into(), children, ..Self::default() }
    }

    /// The same content as another element, which its own release knows nothing of.
    pub fn renamed(self, name: impl Into<Cow<'a, str>>) -> Self {
        Self { name: name.into(), home: None, ..self }
    }

    /// A primitive without its id and extensions.
    pub fn copy_of_value(&self) -> Option<Self> {
        let copy = Self::primitive(self.name.clone(), self.value.clone()?);
        Some(Self { shape: self.shape, home: self.home, slot: self.slot, ..copy })
    }

    pub fn child(&self, name: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.name == name)
    }

    pub fn child_mut(&mut self, name: &str) -> Option<&mut Self> {
        self.children.iter_mut().find(|child| child.name == name)
    }

    pub fn value_of(&self, name: &str) -> Option<&str> {
        self.child(name)?.value.as_deref()
    }

    pub fn is_extension(&self) -> bool {
        matches!(&*self.name, "extension" | "modifierExtension")
    }

    /// Whether it says nothing: an extension's URL alone does not.
    pub fn is_hollow(&self) -> bool {
        let is_label = |child: &Self| self.is_extension() && child.name == "url";
        self.value.is_none() && self.children.iter().all(is_label)
    }

    /// Whether the text shows that it is a primitive, or that it is not. In XML it may not.
    pub fn looks_primitive(&self) -> Option<bool> {
        match (&self.value, self.content.first.map(Raw::kind)) {
            (None, Some(Kind::Element(_))) => None,
            (None, _) => Some(self.content.second.is_some()),
            (Some(_), _) => Some(true),
        }
    }

    /// Where to point a reader of the old text.
    pub fn span(&self) -> Option<Span> {
        let Slot { member, item, .. } = self.slot.first.or(self.slot.second)?;
        let opening = Span { end: item.span().start + 1, ..item.span() };
        Some(if member.kind() == Kind::Array { opening } else { member.key_span() })
    }

    /// Gives this element and all below it their types in the file's own release.
    pub fn bind(&mut self, release: &'a Release, declared: &'a Shape) {
        let shape = if declared.is_resource() {
            self.value_of(RESOURCE_TYPE).and_then(|name| release.resource(name))
        } else {
            Some(declared).filter(|it| self.looks_primitive() != Some(it.form.is_none()))
        };
        self.shape = shape;
        let Some(parent) = shape else { return };
        for child in &mut self.children {
            if let Some((field, variant)) = parent.variant(&child.name)
                && let Some(declared) = release.follow_shape(&variant.shape)
            {
                child.home = Some(Home { parent, field });
                child.bind(release, declared);
            }
        }
    }

    /// Whether it can stand where `new` is expected. Its children are judged on their own.
    pub fn fits(&self, new: &Shape) -> bool {
        let Some(old) = self.shape else {
            return self.looks_primitive() != Some(new.form.is_none());
        };
        match (old.form, new.form) {
            (Some(old), Some(new)) => {
                old.is_json_string() == new.is_json_string()
                    && old.is_json_number() == new.is_json_number()
            }
            (None, None) if is_backbone(new) || old.path == "Extension" => true,
            (None, None) => !is_backbone(old) && (old.is_a(&new.path) || new.is_a(&old.path)),
            _ => false,
        }
    }
}

fn is_backbone(shape: &Shape) -> bool {
    shape.path.contains('.')
}

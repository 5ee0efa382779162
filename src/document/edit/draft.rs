//! A resource as a tree that can be rearranged, and that remembers how each part was written.

use std::borrow::Cow;

use crate::document::{Kind, Raw, Span};

/// The child that names a resource's type. A draft has it for XML too.
pub const RESOURCE_TYPE: &str = "resourceType";

/// One repetition of one element. `T` is what its user knows of the element's type.
#[derive(Debug, Clone, Default)]
pub struct Draft<'a, T> {
    /// As JSON and XML write it, such as `valueQuantity`.
    pub name: Cow<'a, str>,
    pub value: Option<Cow<'a, str>>,
    /// Repetitions are in their order. The writers order the rest.
    pub children: Vec<Self>,
    pub types: T,
    /// How to write it. Without one, it is written as it was.
    pub notation: Option<Notation>,
    /// The text that it was read from.
    pub content: Parts<Raw<'a>>,
    /// Where it stood in the text. An element that is given this takes over the layout there.
    pub place: Parts<Place<'a>>,
}

/// What the writers need to know of an element's definition.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Notation {
    /// Its place in the order of its siblings.
    pub rank: usize,
    pub repeats: bool,
    pub is_attribute: bool,
    pub kind: ValueKind,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ValueKind {
    /// It has children, and no value.
    Complex,
    String,
    /// A number or a Boolean, which JSON writes without quotes.
    Bare,
    /// XHTML, which XML writes as it is.
    Markup,
    /// The type of a resource, which XML writes as a tag.
    TypeName,
}

/// Both formats write some elements in two parts. In JSON the extra one holds a primitive's
/// children, under `_name`. In XML it is the element within `<contained>` that names the type.
#[derive(Debug, Clone, Copy)]
pub struct Parts<T> {
    pub(super) main: Option<T>,
    pub(super) extra: Option<T>,
}

#[derive(Debug, Clone, Copy)]
pub struct Place<'a> {
    /// The index of the object or XML element around it.
    pub(super) parent: u32,
    /// In JSON the member, which may be an array. In XML the same as `item`.
    pub(super) member: Raw<'a>,
    pub(super) item: Raw<'a>,
}

/// Text that breaks the rules of FHIR's JSON or XML, so that a draft could not hold all of it.
#[derive(Debug)]
pub struct Irregular {
    pub span: Span,
    pub what: &'static str,
}

impl Notation {
    pub const RESOURCE_TYPE: Self = Self::first(ValueKind::TypeName);

    /// That of a single element that goes before its siblings.
    pub const fn first(kind: ValueKind) -> Self {
        Self { rank: 0, repeats: false, is_attribute: false, kind }
    }
}

impl<T> Default for Parts<T> {
    fn default() -> Self {
        Self { main: None, extra: None }
    }
}

impl<T> Parts<T> {
    pub(super) fn only(main: T) -> Self {
        Self { main: Some(main), extra: None }
    }
}

impl<'a, T: Default> Draft<'a, T> {
    pub fn primitive(name: impl Into<Cow<'a, str>>, value: impl Into<Cow<'a, str>>) -> Self {
        Self { name: name.into(), value: Some(value.into()), ..Self::default() }
    }

    pub fn complex(name: impl Into<Cow<'a, str>>, children: Vec<Self>) -> Self {
        Self { name: name.into(), children, ..Self::default() }
    }
}

impl<'a, T> Draft<'a, T> {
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

    /// Whether it says nothing. An extension's URL alone says nothing.
    pub fn is_empty(&self) -> bool {
        let is_label = |child: &Self| self.is_extension() && child.name == "url";
        self.value.is_none() && self.children.iter().all(is_label)
    }

    /// `None` if that cannot be told without its definition, as of XML with no value.
    pub fn is_primitive(&self) -> Option<bool> {
        let suits_primitive = |child: &Self| matches!(&*child.name, "id" | "extension");
        match self.written().map(Raw::kind) {
            _ if self.value.is_some() => Some(true),
            Some(Kind::Element(_)) => None,
            Some(Kind::Object) => Some(self.content.main.is_none()),
            Some(_) => Some(true),
            None if self.children.iter().all(suits_primitive) => None,
            None => Some(false),
        }
    }

    /// The node of the document that it was read from.
    pub fn written(&self) -> Option<Raw<'a>> {
        self.content.main.or(self.content.extra)
    }

    /// Where to point a reader of the old text.
    pub fn span(&self) -> Option<Span> {
        let Place { member, item, .. } = self.place.main.or(self.place.extra)?;
        let opening = Span { end: item.span().start + 1, ..item.span() };
        Some(if member.kind() == Kind::Array { opening } else { member.key_span() })
    }

    pub(super) fn kind(&self) -> Option<ValueKind> {
        self.notation.map(|notation| notation.kind)
    }
}

//! The bound tree, and a handle on one of its elements.

use std::fmt::Write;
use std::ops::Range;

use super::{ChildNames, Mismatch};
use crate::definitions::{Field, Identity, Name, Release, Role, Shape};
use crate::document::{Document, Kind, Raw, Span};

/// An element's children are neighbours, those of one field among them too, and so are all its
/// descendants. Every step of a path is thus a range, and needs no list.
pub struct Tree<'a> {
    pub release: &'a Release,
    pub document: &'a Document,
    pub mismatches: Vec<Mismatch>,
    pub(super) elements: Vec<Element<'a>>,
    pub(super) distance: usize,
    pub(super) identity: Identity,
}

pub(super) struct Element<'a> {
    pub shape: &'a Shape,
    pub field: Option<&'a Field>,
    pub text: Option<&'a str>,
    pub name_hash: u32,
    /// Most children that are asked for are absent, and this says so without a search.
    pub child_names: ChildNames,
    pub parent: u32,
    pub children: Range<u32>,
    pub descendants_end: u32,
    /// The items of this element's field.
    pub siblings: Range<u32>,
    /// The document's nodes with the name, with the value, and with the children.
    pub key: u32,
    pub raw: u32,
    pub content: Option<u32>,
    pub variant: u16,
    /// Set where a mismatch left nothing to check.
    pub is_broken: bool,
}

impl<'a> Tree<'a> {
    pub fn root(&'a self) -> Node<'a> {
        self.node(0)
    }

    pub fn node(&'a self, id: u32) -> Node<'a> {
        Node { tree: self, id }
    }

    pub fn element_count(&self) -> usize {
        self.elements.len()
    }

    /// How badly the document fits this release.
    pub fn distance(&self) -> usize {
        self.distance
    }
}

#[derive(Clone, Copy)]
pub struct Node<'a> {
    pub tree: &'a Tree<'a>,
    id: u32,
}

/// Neighbouring elements.
#[derive(Clone, Copy)]
pub struct Nodes<'a> {
    tree: &'a Tree<'a>,
    start: u32,
    end: u32,
}

impl<'a> Node<'a> {
    #[inline]
    fn element(self) -> &'a Element<'a> {
        &self.tree.elements[self.id as usize]
    }

    fn nodes_in(self, range: Range<u32>) -> Nodes<'a> {
        Nodes { tree: self.tree, start: range.start, end: range.end }
    }

    #[inline]
    pub fn shape(self) -> &'a Shape {
        self.element().shape
    }

    #[inline]
    pub fn role(self) -> Role {
        self.shape().role
    }

    /// `None` for the root.
    #[inline]
    pub fn field(self) -> Option<&'a Field> {
        self.element().field
    }

    /// The index of this element's type among those of its field.
    pub fn variant(self) -> usize {
        self.element().variant.into()
    }

    pub fn name(self) -> &'a str {
        self.field().map_or(&self.shape().path, |field| field.name.as_str())
    }

    /// The name as written, such as `valueQuantity`.
    pub fn key(self) -> &'a str {
        self.field().map_or(&self.shape().path, |field| &field.variants[self.variant()].key)
    }

    /// A primitive's value.
    #[inline]
    pub fn text(self) -> Option<&'a str> {
        self.element().text
    }

    #[inline]
    pub fn is_broken(self) -> bool {
        self.element().is_broken
    }

    /// Whether this has neither a value nor children, and is no resource.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.text().is_none()
            && self.children().is_empty()
            && self.field().is_some()
            && !self.shape().is_resource()
    }

    pub fn parent(self) -> Option<Self> {
        (self.id > 0).then(|| self.tree.node(self.element().parent))
    }

    /// This element, then each that encloses it.
    pub fn lineage(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |node| node.parent())
    }

    #[inline]
    pub fn children(self) -> Nodes<'a> {
        self.nodes_in(self.element().children.clone())
    }

    #[inline]
    pub fn child_names(self) -> ChildNames {
        self.element().child_names
    }

    pub fn descendants(self) -> Nodes<'a> {
        self.nodes_in(self.element().children.start..self.element().descendants_end)
    }

    #[inline]
    pub fn alone(self) -> Nodes<'a> {
        self.nodes_in(self.id..self.id + 1)
    }

    /// All the items of this element's field.
    pub fn siblings(self) -> Nodes<'a> {
        self.nodes_in(self.element().siblings.clone())
    }

    /// The index among the [siblings](Self::siblings).
    pub fn position(self) -> usize {
        (self.id - self.element().siblings.start) as usize
    }

    /// The items of each field that has any.
    pub fn children_by_name(self) -> impl Iterator<Item = Nodes<'a>> {
        let first = self.children().first().map(Self::siblings);
        let end = self.element().children.end;
        std::iter::successors(first, move |siblings| {
            (siblings.end < end).then(|| self.tree.node(siblings.end).siblings())
        })
    }

    #[inline]
    pub fn named(self, name: &Name) -> Nodes<'a> {
        self.find(name.as_str(), name.hash())
    }

    /// Always inlined, so that the hash of a literal is a constant.
    #[inline(always)]
    pub fn all(self, name: &str) -> Nodes<'a> {
        self.find(name, Name::hash_of(name))
    }

    #[inline(always)]
    fn find(self, name: &str, hash: u32) -> Nodes<'a> {
        let may_be_there = self.child_names().overlaps(ChildNames::of_hash(hash));
        if may_be_there { self.search(name, hash) } else { self.nodes_in(0..0) }
    }

    #[inline]
    fn search(self, name: &str, hash: u32) -> Nodes<'a> {
        let Range { mut start, end } = self.element().children;
        while start < end {
            let child = &self.tree.elements[start as usize];
            if child.name_hash == hash && child.field.is_some_and(|it| it.name.is(name)) {
                return self.nodes_in(child.siblings.clone());
            }
            start = child.siblings.end;
        }
        self.nodes_in(0..0)
    }

    #[inline(always)]
    pub fn child(self, name: &str) -> Option<Self> {
        self.all(name).first()
    }

    #[inline(always)]
    pub fn text_of(self, name: &str) -> Option<&'a str> {
        self.child(name)?.text()
    }

    /// The nearest resource, or the root of a bare datatype.
    pub fn resource(self) -> Self {
        self.lineage().find(|node| node.shape().is_resource()).unwrap_or(self.tree.root())
    }

    /// The nearest resource that is not contained in another.
    pub fn root_resource(self) -> Self {
        let resource = self.resource();
        match resource.parent() {
            Some(container) if resource.name() == "contained" => container.root_resource(),
            _ => resource,
        }
    }

    pub fn raw(self) -> Raw<'a> {
        self.tree.document.get(self.element().raw)
    }

    /// The JSON object or XML element that holds the children.
    pub fn content(self) -> Option<Raw<'a>> {
        self.element().content.map(|index| self.tree.document.get(index))
    }

    pub fn key_span(self) -> Span {
        let key = self.tree.document.get(self.element().key);
        if key.key().is_empty() { self.span() } else { key.key_span() }
    }

    /// The text to point at: a primitive's value, else the element's name or opening brace.
    pub fn span(self) -> Span {
        let raw = self.raw();
        match raw.kind() {
            Kind::Object | Kind::Array if raw.key().is_empty() => {
                Span { end: raw.span().start + 1, ..raw.span() }
            }
            Kind::Object | Kind::Array | Kind::Markup => raw.key_span(),
            Kind::Element(_) if self.text().is_none() => raw.key_span(),
            Kind::Element(_) => raw.first("value").map_or(raw.key_span(), Raw::span),
            _ => raw.span(),
        }
    }

    /// The FHIRPath that leads here.
    pub fn path(self) -> String {
        let mut path = self.field_path();
        if let Some(field) = self.field() {
            if field.repeats {
                let _ = write!(path, "[{}]", self.position());
            }
            if field.is_choice {
                let _ = write!(path, ".ofType({})", self.shape().type_name());
            }
        }
        path
    }

    /// The FHIRPath of all the [siblings](Self::siblings).
    pub fn field_path(self) -> String {
        self.parent().map_or_else(String::new, |parent| parent.path() + ".") + self.name()
    }
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id && self.tree.identity.key() == other.tree.identity.key()
    }
}

impl Eq for Node<'_> {}

impl std::hash::Hash for Node<'_> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        (self.tree.identity.key(), self.id).hash(state);
    }
}

impl<'a> Nodes<'a> {
    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    #[inline]
    pub fn get(self, index: usize) -> Option<Node<'a>> {
        (index < self.len()).then(|| self.tree.node(self.start + index as u32))
    }

    pub fn first(self) -> Option<Node<'a>> {
        self.get(0)
    }
}

#[expect(clippy::copy_iterator, reason = "it is a view of elements, as a slice is")]
impl<'a> Iterator for Nodes<'a> {
    type Item = Node<'a>;

    #[inline]
    fn next(&mut self) -> Option<Node<'a>> {
        let first = self.first()?;
        self.start += 1;
        Some(first)
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        let length = (self.end - self.start) as usize;
        (length, Some(length))
    }
}

impl ExactSizeIterator for Nodes<'_> {}

//! The untyped tree that JSON and XML both parse into.

use std::sync::Arc;

use super::{MAX_BYTES, MAX_NODES, Source, Span};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Json,
    Xml,
}

/// The XML namespaces that FHIR tells apart.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Namespace {
    None,
    Fhir,
    Xhtml,
    Xml,
    SchemaInstance,
    Other,
}

impl Namespace {
    pub const FHIR_URI: &str = "http://hl7.org/fhir";
    pub const XHTML_URI: &str = "http://www.w3.org/1999/xhtml";

    pub(super) fn of(uri: &str) -> Self {
        match uri {
            "" => Self::None,
            Self::FHIR_URI => Self::Fhir,
            Self::XHTML_URI => Self::Xhtml,
            "http://www.w3.org/2001/XMLSchema-instance" => Self::SchemaInstance,
            _ => Self::Other,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Object,
    Array,
    String,
    Number,
    Boolean,
    Null,
    Element(Namespace),
    Attribute(Namespace),
    /// Character data between XML elements, other than white space.
    Text,
    /// An XML `div`, kept whole as text, as JSON keeps it.
    Markup,
}

/// A parsed file. Nodes lie in document order, each followed by its descendants.
#[derive(Debug)]
pub struct Document {
    source: Arc<Source>,
    /// Text that differs from the source because it held escapes.
    unescaped: String,
    entries: Vec<Entry>,
}

#[derive(Debug)]
struct Entry {
    kind: Kind,
    key: Key,
    text: Text,
    span: Span,
    /// The first entry that is not a descendant.
    next: u32,
}

/// A range of the source or, past the source's end, of the unescaped text.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Text(Span);

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Key {
    pub text: Text,
    pub span: Span,
}

impl Document {
    pub(super) fn new(Nodes { unescaped, entries }: Nodes, source: Arc<Source>) -> Self {
        Self { source, unescaped, entries }
    }

    pub fn source(&self) -> &Arc<Source> {
        &self.source
    }

    pub fn format(&self) -> Format {
        match self.root().kind() {
            Kind::Element(_) | Kind::Markup => Format::Xml,
            _ => Format::Json,
        }
    }

    pub fn root(&self) -> Raw<'_> {
        self.get(0)
    }

    pub fn get(&self, index: u32) -> Raw<'_> {
        Raw { document: self, index }
    }

    pub fn node_count(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    fn text(&self, Text(span): Text) -> &str {
        let (range, length) = (span.range(), self.source.text.len());
        if range.end <= length {
            &self.source.text[range]
        } else {
            &self.unescaped[range.start - length..range.end - length]
        }
    }
}

/// What the parsers write to.
pub(super) struct Builder<'s> {
    pub source: &'s str,
    unescaped: String,
    entries: Vec<Entry>,
}

/// What a [`Builder`] has made, no longer borrowing the source.
pub(super) struct Nodes {
    unescaped: String,
    entries: Vec<Entry>,
}

impl<'s> Builder<'s> {
    pub fn new(source: &'s str) -> Self {
        let entries = Vec::with_capacity((source.len() / 24).min(1 << 16));
        Self { source, unescaped: String::new(), entries }
    }

    pub fn finish(self) -> Nodes {
        Nodes { unescaped: self.unescaped, entries: self.entries }
    }

    /// Where `text` lies in the source, if it was borrowed from there.
    #[inline]
    pub fn locate(&self, text: &str) -> Option<Span> {
        let start = text.as_ptr().addr().checked_sub(self.source.as_ptr().addr())?;
        (start + text.len() <= self.source.len()).then(|| Span::new(start, start + text.len()))
    }

    #[inline]
    pub fn store(&mut self, text: &str) -> Text {
        Text(self.locate(text).unwrap_or_else(|| {
            let start = self.source.len() + self.unescaped.len();
            self.unescaped.push_str(text);
            Span::new(start, start + text.len())
        }))
    }

    /// Adds a node. One with children must be [closed](Self::close) after them.
    #[inline]
    pub fn add(&mut self, kind: Kind, key: Key, text: Text, span: Span) -> usize {
        let index = self.entries.len();
        self.entries.push(Entry { kind, key, text, span, next: index as u32 + 1 });
        index
    }

    #[inline]
    pub fn is_full(&self) -> bool {
        self.entries.len() >= MAX_NODES
    }

    /// Each `div` is kept with the namespaces that it inherits, which can be longer than itself.
    pub fn has_outgrown_source(&self) -> bool {
        self.unescaped.len() > MAX_BYTES
    }

    pub fn close(&mut self, index: usize, end: usize) {
        let next = self.entries.len() as u32;
        let entry = &mut self.entries[index];
        (entry.next, entry.span.end) = (next, end as u32);
    }
}

/// One node of a [`Document`].
#[derive(Debug, Clone, Copy)]
pub struct Raw<'d> {
    document: &'d Document,
    index: u32,
}

impl<'d> Raw<'d> {
    #[inline]
    fn entry(self) -> &'d Entry {
        &self.document.entries[self.index as usize]
    }

    pub fn index(self) -> u32 {
        self.index
    }

    #[inline]
    pub fn kind(self) -> Kind {
        self.entry().kind
    }

    /// The JSON key or XML name; empty for the items of an array.
    #[inline]
    pub fn key(self) -> &'d str {
        self.document.text(self.entry().key.text)
    }

    pub fn key_span(self) -> Span {
        self.entry().key.span
    }

    /// A scalar's text: unescaped for a string, as written for a number.
    #[inline]
    pub fn text(self) -> &'d str {
        self.document.text(self.entry().text)
    }

    pub fn span(self) -> Span {
        self.entry().span
    }

    #[inline]
    pub fn children(self) -> impl Iterator<Item = Self> + Clone {
        let (mut index, end) = (self.index + 1, self.entry().next);
        std::iter::from_fn(move || {
            let child = (index < end).then(|| self.document.get(index))?;
            index = child.entry().next;
            Some(child)
        })
    }

    pub fn descendant_count(self) -> usize {
        (self.entry().next - self.index - 1) as usize
    }

    /// Each repetition of each child with its name, alike in JSON and XML.
    pub fn members(self) -> impl Iterator<Item = (&'d str, Self)> {
        self.children().flat_map(|child| child.items().map(move |item| (child.key(), item)))
    }

    /// Each repetition of the child `name`, alike in JSON and XML.
    pub fn all(self, name: &str) -> impl Iterator<Item = Self> {
        self.children().filter(move |child| child.key() == name).flat_map(Self::items)
    }

    pub fn first(self, name: &str) -> Option<Self> {
        self.all(name).next()
    }

    /// The value of a FHIR primitive, alike in JSON and XML.
    pub fn value(self) -> Option<&'d str> {
        match self.kind() {
            Kind::Object | Kind::Array | Kind::Null => None,
            Kind::Element(_) => self
                .children()
                .find(|child| matches!(child.kind(), Kind::Attribute(_)) && child.key() == "value")
                .map(Self::text),
            _ => Some(self.text()),
        }
    }

    pub fn value_of(self, name: &str) -> Option<&'d str> {
        self.first(name)?.value()
    }

    /// The node that names this resource's type, and that name.
    pub fn resource_type(self) -> Option<(Self, &'d str)> {
        match self.kind() {
            Kind::Element(_) => Some((self, self.key())),
            Kind::Object => self
                .children()
                .find(|child| child.key() == "resourceType")
                .map(|name| (name, name.text())),
            _ => None,
        }
    }

    /// The resource that this is or holds: XML wraps each inner one in an element such as `<contained>`.
    pub fn resource(self) -> Self {
        let is_resource = |raw: &Self| {
            matches!(raw.kind(), Kind::Element(_)) && raw.key().starts_with(char::is_uppercase)
        };
        std::iter::once(self).chain(self.children()).find(is_resource).unwrap_or(self)
    }

    /// The items of an array, or anything else by itself.
    pub fn items(self) -> impl Iterator<Item = Self> {
        let is_array = self.kind() == Kind::Array;
        self.children().take_while(move |_| is_array).chain((!is_array).then_some(self))
    }
}

//! What binding JSON and binding XML have in common.

use super::node::Element;
use super::{ChildNames, Mismatch, MismatchKind, Tree};
use crate::definitions::{Field, Identity, Release, Shape};
use crate::document::{Document, Format, Kind, Raw};

/// The JSON key or XML attribute by which a resource that a guide defines names its definition.
pub const RESOURCE_DEFINITION: &str = "resourceDefinition";

const VALUES_PER_MISFIT: usize = 10;

pub(super) struct Binder<'a> {
    pub tree: Tree<'a>,
    /// The members of the element whose children are being made. Kept to spare allocations.
    pub members: Vec<Member<'a>>,
    has_quoted_literal: bool,
    /// Binding stops once the distance passes this.
    tolerance: usize,
}

/// A key and its value, or an XML child, that belongs to a field.
#[derive(Clone, Copy)]
pub(super) struct Member<'a> {
    pub field: usize,
    pub variant: usize,
    pub shape: &'a Shape,
    pub value: Option<Raw<'a>>,
    /// JSON's `_name`, which holds a primitive's id and extensions.
    pub extras: Option<Raw<'a>>,
}

impl<'a> Tree<'a> {
    /// Binds the document's root as `shape`, or gives up once the [distance](Self::distance)
    /// passes `tolerance`.
    pub fn bind(
        release: &'a Release,
        document: &'a Document,
        shape: &'a Shape,
        tolerance: usize,
    ) -> Option<Self> {
        let mut elements = Vec::with_capacity(document.node_count());
        elements.push(Element { content: Some(0), siblings: 0..1, ..Element::new(shape, 0) });
        let (mismatches, identity) = (Vec::new(), Identity::fresh());
        let tree = Self { release, document, mismatches, elements, distance: 0, identity };
        let mut binder = Binder { tree, members: Vec::new(), has_quoted_literal: false, tolerance };
        binder.fill(0, document.format());
        (binder.tree.distance <= tolerance).then_some(binder.tree)
    }
}

impl<'a> Binder<'a> {
    fn fill(&mut self, id: u32, format: Format) {
        let Some(content) = self.element(id).content else { return };
        if self.tree.distance > self.tolerance {
            return;
        }
        let content = self.tree.document.get(content);
        let (start, known_mismatches) = (self.next_id(), self.tree.mismatches.len());
        match format {
            Format::Json => self.add_json_children(id, content),
            Format::Xml => self.add_xml_children(id, content),
        }
        let end = self.next_id();
        let has_mismatches = self.tree.mismatches.len() > known_mismatches;
        for child in start..end {
            if self.element(child).content.is_some() {
                self.fill(child, format);
            }
        }
        let descendants_end = self.next_id();
        let element = self.element(id);
        (element.children, element.descendants_end) = (start..end, descendants_end);
        // It would only be reported again, as empty.
        element.is_broken |= has_mismatches
            && start == end
            && element.text.is_none()
            && !element.shape.is_resource();
    }

    #[inline]
    pub fn element(&mut self, id: u32) -> &mut Element<'a> {
        &mut self.tree.elements[id as usize]
    }

    #[inline]
    pub fn next_id(&self) -> u32 {
        self.tree.elements.len() as u32
    }

    pub fn mismatch(&mut self, kind: MismatchKind, element: u32, raw: Raw) {
        // Quoting numbers is one habit. Counted each time, it would favour a release in which the
        // element that holds them all is simply unknown.
        let is_quoted_literal = kind == MismatchKind::WrongKind
            && raw.kind() == Kind::String
            && self.element(element).shape.form.is_some();
        let is_repeat = is_quoted_literal && std::mem::replace(&mut self.has_quoted_literal, true);
        // For the same reason, what a large unknown element hides counts too.
        let hidden = if kind == MismatchKind::UnknownElement { raw.descendant_count() } else { 0 };
        self.tree.distance +=
            usize::from(kind.tells_release() && !is_repeat) + hidden / VALUES_PER_MISFIT;
        self.tree.mismatches.push(Mismatch { kind, element, raw: raw.index() });
    }

    /// The member that `key` stands for in `shape`, as yet without a value.
    #[inline(always)]
    pub fn member(&self, shape: &'a Shape, key: &str) -> Option<Member<'a>> {
        let key = shape.key(key)?;
        let (field, variant) = (key.field.into(), key.variant.into());
        let shape = self.tree.release.follow_shape(&key.shape)?;
        Some(Member { field, variant, shape, value: None, extras: None })
    }

    /// Makes the children of `parent` from the members, which lie field by field.
    #[inline]
    pub fn add_members(&mut self, parent: u32, add: impl Fn(&mut Self, &'a Field, Member<'a>)) {
        let shape = self.element(parent).shape;
        let mut members = std::mem::take(&mut self.members);
        for group in members.chunk_by(|left, right| left.field == right.field) {
            let (start, field) = (self.next_id(), &shape.fields[group[0].field]);
            for &member in group {
                add(self, field, member);
            }
            self.adopt(parent, field, start);
        }
        members.clear();
        self.members = members;
    }

    /// Makes the elements from `start` on the items of a field of `parent`.
    #[inline]
    pub fn adopt(&mut self, parent: u32, field: &Field, start: u32) {
        let end = self.next_id();
        for item in &mut self.tree.elements[start as usize..] {
            (item.parent, item.siblings) = (parent, start..end);
        }
        if start < end {
            let parent = self.element(parent);
            parent.child_names = parent.child_names | ChildNames::of(&field.name);
        }
    }

    /// Adds one item of a field, and gives its id.
    #[inline]
    pub fn add_item(&mut self, field: &'a Field, member: Member<'a>, key: Raw, raw: Raw) -> u32 {
        self.tree.elements.push(Element::item(field, member, key, raw));
        self.next_id() - 1
    }

    /// Reports a mismatch that leaves nothing of the element to check.
    pub fn reject(&mut self, kind: MismatchKind, id: u32, raw: Raw) {
        self.mismatch(kind, id, raw);
        self.element(id).is_broken = true;
    }

    /// Gives an element that holds a resource the type that the resource names.
    pub fn bind_resource(&mut self, id: u32, resource: Raw<'a>) {
        let named = resource.resource_type();
        let declared = self.element(id).shape.type_name();
        match named
            .and_then(|(_, name)| self.tree.release.resource(name))
            .filter(|it| it.is_a(declared))
        {
            Some(shape) => {
                let element = self.element(id);
                (element.shape, element.content) = (shape, Some(resource.index()));
            }
            None => self.reject(
                MismatchKind::UnknownResourceType,
                id,
                named.map_or(resource, |(raw, _)| raw),
            ),
        }
    }
}

impl<'a> Element<'a> {
    #[inline]
    pub(super) fn item(field: &'a Field, member: Member<'a>, key: Raw, raw: Raw) -> Self {
        Self {
            field: Some(field),
            name_hash: field.name.hash(),
            variant: member.variant as u16,
            key: key.index(),
            ..Self::new(member.shape, raw.index())
        }
    }

    #[inline]
    fn new(shape: &'a Shape, raw: u32) -> Self {
        Self {
            shape,
            field: None,
            text: None,
            name_hash: 0,
            child_names: ChildNames::default(),
            parent: 0,
            children: 0..0,
            descendants_end: 0,
            siblings: 0..0,
            key: raw,
            raw,
            content: None,
            variant: 0,
            is_broken: false,
        }
    }
}

//! Looks into an element in one way, whether a document holds it or an expression made it.

use super::item::{Member, Value};
use crate::definitions::Role;
use crate::element::{Node, Nodes};

impl<'a> Value<'a> {
    /// Whether this is a primitive that has more than extensions.
    pub fn has_value(&self) -> bool {
        match self {
            Self::Node(node) => node.text().is_some(),
            Self::Instance(made) => made.shape.form.is_some() && made.value.is_some(),
            Self::Quantity(_) | Self::Type(..) => false,
            _ => true,
        }
    }

    /// The names of the fields that have items.
    pub fn field_names(&self) -> impl Iterator<Item = &'a str> {
        let read = self.children_by_name().filter_map(Nodes::first).map(Node::name);
        read.chain(self.made_members().iter().map(|member| member.field.name.as_str()))
    }

    /// The items of one field.
    pub fn named(&self, name: &str) -> impl Iterator<Item = Self> {
        let read = self.as_node().map(|node| node.all(name)).into_iter().flatten();
        let made = self.made_members().iter().find(|member| member.field.name.is(name));
        read.map(Self::Node).chain(made.into_iter().flat_map(|member| member.items.iter().cloned()))
    }

    pub fn child(&self, name: &str) -> Option<Self> {
        self.named(name).next()
    }

    pub fn children(&self) -> impl Iterator<Item = Self> {
        let read = self.as_node().into_iter().flat_map(Node::children).map(Self::Node);
        read.chain(self.made_members().iter().flat_map(|member| member.items.iter().cloned()))
    }

    /// The Codings that this is or holds.
    pub fn codings(&self) -> Vec<Self> {
        match self.shape().map(|shape| shape.role) {
            Some(Role::Coding) => vec![self.clone()],
            Some(Role::CodeableConcept) => self.named("coding").collect(),
            Some(Role::CodeableReference) => {
                self.child("concept").map(|concept| concept.codings()).unwrap_or_default()
            }
            _ => Vec::new(),
        }
    }

    pub(super) fn members(&self) -> Vec<Member<'a>> {
        let as_member = |nodes: Nodes<'a>| {
            let first = nodes.first()?;
            Some(Member {
                field: first.field()?,
                key: first.key(),
                items: nodes.map(Self::Node).collect(),
            })
        };
        self.children_by_name()
            .filter_map(as_member)
            .chain(self.made_members().iter().cloned())
            .collect()
    }

    fn children_by_name(&self) -> impl Iterator<Item = Nodes<'a>> {
        self.as_node().into_iter().flat_map(Node::children_by_name)
    }

    fn made_members(&self) -> &[Member<'a>] {
        match self {
            Self::Instance(made) => &made.members,
            _ => &[],
        }
    }
}

//! Reports what did not fit the types when the file was read.
//!
//! Some of these faults exist only in JSON or only in XML. The kind of mismatch, or of the text at
//! fault, tells which.

mod json;
mod unknown_element;
mod wrong_kind;
pub mod xml;

use crate::checks::context::Context;
use crate::definitions::{Catalogue, Shape};
use crate::diagnostic::{Finding, FindingKind, Kinds};
use crate::document::{self, Kind, RESOURCE_TYPE, Raw};
use crate::element::{Mismatch, MismatchKind, Node, Tree};

pub const KINDS: Kinds =
    Kinds::All(&[json::KINDS, unknown_element::KINDS, wrong_kind::KINDS, xml::KINDS]);

pub fn check<'a>(context: &mut Context<'_, 'a>, tree: &'a Tree<'a>) {
    for &Mismatch { kind, element, raw } in &tree.mismatches {
        let (node, raw) = (tree.node(element), tree.document.get(raw));
        let place = Place { catalogue: context.session.catalogue, node, raw };
        let mut finding = match kind {
            MismatchKind::UnknownElement => unknown_element::finding(place),
            MismatchKind::UnknownResourceType => wrong_kind::unknown_resource(place),
            MismatchKind::WrongKind => wrong_kind::finding(place),
            MismatchKind::DuplicateKey => json::duplicate_key(place),
            MismatchKind::ArrayExpected => json::array_expected(place),
            MismatchKind::ArrayUnexpected => json::array_unexpected(place),
            MismatchKind::EmptyArray => json::empty_array(place),
            MismatchKind::Null => json::null(place),
            MismatchKind::ExtrasNotObject => json::extras_not_an_object(place),
            MismatchKind::UnevenExtras => json::extras_of_other_length(place),
            MismatchKind::WrongNamespace => xml::wrong_namespace(place),
            MismatchKind::OutOfOrder => xml::out_of_order(place),
            MismatchKind::StrayText => xml::stray_text(place),
            MismatchKind::StrayAttribute => xml::unknown_attribute(place),
        };
        finding.is_unreadable |= place.hides_resource(kind);
        // An element's type is stated by the definition of its parent.
        let owner = if finding.rule == "type" { node.parent().unwrap_or(node) } else { node };
        context.report(finding.from(&owner.shape().origin));
    }
}

/// Where something does not fit.
#[derive(Clone, Copy)]
struct Place<'a> {
    catalogue: &'a Catalogue,
    /// The element concerned or, if none was bound, its parent.
    node: Node<'a>,
    /// The text at fault.
    raw: Raw<'a>,
}

impl Place<'_> {
    /// Whether the text at fault holds a resource that went unchecked because of the mismatch.
    fn hides_resource(self, kind: MismatchKind) -> bool {
        match kind {
            // A resource that stands in the place of a Bundle's entry.
            MismatchKind::UnknownElement if self.raw.key() == RESOURCE_TYPE => {
                self.node.shape().field("resource").is_some()
            }
            MismatchKind::UnknownElement | MismatchKind::DuplicateKey | MismatchKind::WrongKind => {
                self.holds_resource(self.raw)
            }
            // The first item is read as the element's value.
            MismatchKind::ArrayUnexpected => {
                self.raw.children().skip(1).any(|item| self.holds_resource(item))
            }
            _ => false,
        }
    }

    fn holds_resource(self, raw: Raw) -> bool {
        let is_resource = match raw.kind() {
            Kind::Object => raw.resource_type().is_some(),
            Kind::Element(_) => self.node.tree.release.resource(raw.key()).is_some(),
            Kind::String => document::is_typed_object(raw.text().as_bytes()),
            _ => false,
        };
        is_resource || raw.children().any(|child| self.holds_resource(child))
    }

    /// A finding on a child that could not be read as an element.
    fn on_child(self, kind: &FindingKind, message: String) -> Finding {
        Finding {
            path: format!("{}.{:.200}", self.node.path(), self.raw.key()),
            holder: Some(self.node.path()),
            ..Finding::new(kind, self.node, message).at(self.raw.key_span())
        }
    }

    /// A finding on all the items of the element.
    fn on_field(self, kind: &FindingKind, message: String) -> Finding {
        let finding = Finding::new(kind, self.node, message).at(self.raw.key_span());
        Finding { path: self.node.field_path(), ..finding }
    }

    fn on_value(self, kind: &FindingKind, message: String) -> Finding {
        let has_children = self.raw.children().next().is_some();
        let span = if has_children { self.node.span() } else { self.raw.span() };
        Finding::new(kind, self.node, message).at(span)
    }
}

/// The keys of a type, without those that every element or every resource has.
fn own_keys(shape: &Shape) -> impl Iterator<Item = &str> {
    const COMMON: [&str; 7] =
        ["id", "extension", "modifierExtension", "meta", "implicitRules", "language", "contained"];
    let common = if shape.is_resource() { &COMMON[..] } else { &COMMON[..3] };
    shape.keys().filter(|key| !common.contains(key))
}

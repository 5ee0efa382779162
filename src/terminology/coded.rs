//! The codes that an element holds, whichever of the coded types it has.

use super::value_set::membership_by_version;
use super::{Code, Membership, membership};
use crate::definitions::{Form, Release, Role, ValueSet};
use crate::element::Node;

/// The element that holds the codes, if this is of a type that can be bound.
pub fn coded_part(node: Node) -> Option<Node> {
    match (node.role(), node.shape().form) {
        (Role::CodeableReference, _) => {
            node.child("concept").filter(|concept| !concept.is_broken())
        }
        (Role::CodeableConcept | Role::Coding | Role::Quantity, _)
        | (_, Some(Form::Code | Form::String | Form::Uri)) => Some(node),
        _ => None,
    }
}

/// Each code of the element, with the primitive that holds it. A coding without a system has "".
pub fn codes(node: Node<'_>) -> impl Iterator<Item = (Code<'_>, Node<'_>)> {
    let holders =
        if node.role() == Role::CodeableConcept { node.all("coding") } else { node.alone() };
    holders.filter_map(|holder| match holder.text() {
        Some(code) => Some((Code { system: None, code }, holder)),
        None => holder.child("code").and_then(|it| {
            Some((Code { system: holder.text_of("system").or(Some("")), code: it.text()? }, it))
        }),
    })
}

/// Whether any code of the element is in the value set.
pub fn element_membership<'r>(
    release: &'r Release,
    value_set: &'r ValueSet,
    node: Node,
) -> Membership<'r> {
    if let Some(code) = node.text() {
        return membership(release, value_set, Code { system: None, code });
    }
    Membership::any(coded_part(node).into_iter().flat_map(codes).map(|(code, holder)| {
        let version = holder.parent().and_then(|coding| coding.text_of("version"));
        membership_by_version(release, value_set, code, version)
    }))
}

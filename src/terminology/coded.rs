//! The codes that an element holds, whichever of the coded types it has.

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
pub fn codes<'a>(node: Node<'a>) -> impl Iterator<Item = (Code<'a>, Node<'a>)> {
    let is_concept = node.role() == Role::CodeableConcept;
    let holders = is_concept
        .then(|| node.all("coding"))
        .into_iter()
        .flatten()
        .chain((!is_concept).then_some(node));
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
    let of_code = |code| membership(release, value_set, code);
    match node.text() {
        Some(code) => of_code(Code { system: None, code }),
        None => Membership::any(
            coded_part(node).into_iter().flat_map(codes).map(|(code, _)| of_code(code)),
        ),
    }
}

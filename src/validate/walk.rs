//! Checks each element against its type. The tree is flat, so this is one loop.

use rustc_hash::FxHashMap;

use super::checks::invariant::Setting;
use super::checks::{
    attachment, binding, bundle, cardinality, coding, contained, extension, facets, identifier,
    implied, invariant, narrative, primitive, profile, reference,
};
use super::evidence;
use super::finding::Finding;
use super::rules;
use super::session::Check;
use crate::definitions::Role;
use crate::element::Node;
use crate::wording::quote;

/// The first element to use each id in each resource.
pub(super) type SeenIds<'a> = FxHashMap<(Node<'a>, &'a str), Node<'a>>;

pub(super) fn walk<'a>(check: &mut Check<'_, 'a>, top: Node<'a>) {
    for node in std::iter::once(top).chain(top.descendants()).filter(|node| !node.is_broken()) {
        element(check, node);
    }
}

#[inline]
fn element<'a>(check: &mut Check<'_, 'a>, node: Node<'a>) {
    let shape = node.shape();
    if let Some((field, parent)) = node.field().zip(node.parent()) {
        cardinality::check_excess(check, node, &field.definition, &parent.shape().origin);
        if field.constrains_items && !is_hollow(node) {
            facets::check(check, node, &field.definition, &parent.shape().origin);
        }
        if field.definition.xml_attribute {
            check_id(check, node, parent);
        }
    }
    if let Some(form) = shape.form {
        primitive::check(check, node, form);
    } else if !is_hollow(node) {
        cardinality::check_required(check, node);
        by_role(check, node);
    } else {
        // An empty element breaks ele-1, and is not also told of all that it lacks.
        return invariant::check_first_failure(
            check,
            node,
            shape.invariants.iter().rev(),
            &shape.origin,
        );
    }
    invariant::check(check, node, &shape.invariants, &shape.origin, Setting::default());
}

/// Whether an element has neither a value nor children.
pub(super) fn is_hollow(node: Node) -> bool {
    node.text().is_none()
        && node.children().is_empty()
        && node.field().is_some()
        && !node.shape().is_resource()
}

fn by_role<'a>(check: &mut Check<'_, 'a>, node: Node<'a>) {
    match node.role() {
        Role::Attachment => attachment::check(check, node),
        Role::Bundle => bundle::check(check, node),
        Role::Coding => coding::check(check, node),
        Role::Quantity => {
            coding::check(check, node);
            binding::check_unit(check, node);
        }
        Role::Extension => extension::check(check, node),
        Role::Identifier => identifier::check(check, node),
        Role::Narrative => narrative::check(check, node),
        Role::Reference => reference::check(check, node),
        Role::Plain => evidence::check(check, node),
        _ => {}
    }
    if node.shape().is_resource() {
        contained::check(check, node);
        profile::apply_declared(check, node);
        implied::check(check, node);
    }
}

/// An element's id is unique within its resource.
fn check_id<'a>(check: &mut Check<'_, 'a>, id: Node<'a>, owner: Node<'a>) {
    // A StructureDefinition's two views of one element share its id.
    let Some(text) =
        id.text().filter(|_| id.name() == "id" && !owner.shape().is_a("ElementDefinition"))
    else {
        return;
    };
    let resource = owner.resource();
    let own = resource.child("id").filter(|it| *it != id && it.text() == Some(text));
    let first = *check.ids.entry((resource, text)).or_insert(own.unwrap_or(id));
    if first != id {
        let finding = Finding::error(
            rules::VALUE,
            owner,
            format!("the id {} is used twice in this resource", quote(text)),
        );
        check.report(
            finding
                .at(id.span())
                .label("used again")
                .also(first, "first used")
                .help("give each element an id of its own"),
        );
    }
}

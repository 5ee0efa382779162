//! Checks each element against its type. The tree is flat, so this is one loop.

use super::context::{Checker, Context, Session, Standard};
use super::{
    cardinality, duplicates, element_id, facets, invariant, misfit, placeholder, primitive,
    profile, registry,
};
use crate::element::{Node, Tree};

struct AllChecks;

impl Checker for AllChecks {
    fn check<'a>(&self, context: &mut Context<'_, 'a>, node: Node<'a>, standard: Standard<'a>) {
        match standard {
            Standard::OwnType => walk(context, node),
            Standard::Profile(found) => profile::apply(context, node, found),
            Standard::Rule(rule) => profile::apply_rule(context, node, rule),
        }
    }
}

/// A pass that has found nothing yet.
pub fn context<'s, 'a>(session: &'s Session<'a>) -> Context<'s, 'a> {
    Context::new(session, &AllChecks)
}

/// Checks a file against its types, and against the profiles that it declares.
pub fn check_file<'a>(context: &mut Context<'_, 'a>, tree: &'a Tree<'a>) {
    misfit::check(context, tree);
    walk(context, tree.root());
    duplicates::check(context, tree.root());
    placeholder::check(context, tree.root());
}

fn walk<'a>(context: &mut Context<'_, 'a>, top: Node<'a>) {
    for node in std::iter::once(top).chain(top.descendants()).filter(|node| !node.is_broken()) {
        element(context, node);
    }
}

#[inline]
fn element<'a>(context: &mut Context<'_, 'a>, node: Node<'a>) {
    let shape = node.shape();
    if let Some((field, parent)) = node.field().zip(node.parent()) {
        cardinality::check_excess(context, node, &field.definition, &parent.shape().origin);
        if field.constrains_items && !node.is_hollow() {
            facets::check(context, node, &field.definition, &parent.shape().origin);
        }
        if field.definition.xml_attribute {
            element_id::check(context, node, parent);
        }
    }
    let has_content = match shape.form {
        Some(form) => primitive::check(context, node, form),
        // An empty element breaks ele-1, and is not also told of all that it lacks.
        None if node.is_hollow() => return invariant::check_hollow(context, node),
        None => {
            cardinality::check_required(context, node);
            true
        }
    };
    if has_content {
        registry::checks_for(shape).iter().for_each(|check| check(context, node));
    }
    invariant::check_type(context, node);
}

//! Checks each element against its type. The tree is flat, so this is one loop.

use super::context::{Checker, Compiled, Context, Criterion, Plan, Session};
use super::datatypes::primitive;
use super::profiles::cardinality;
use super::profiles::facets;
use super::profiles::invariant;
use super::profiles::profile;
use super::registry;
use super::structure::{ids, mismatch, placeholder, resource_id};
use crate::definitions::Form;
use crate::element::{Node, Tree};

#[inline]
fn plan_for<'a>(compiled: &'a Compiled, node: Node) -> &'a Plan {
    let (shape, release) = (node.shape(), node.tree.release);
    compiled.plans.get_or_init(&release.key_counter, &shape.cache_key, || Plan {
        checks: registry::checks_for(shape),
        exempt: invariant::exempt_outlines(compiled, shape, release),
    })
}

struct AllChecks;

impl Checker for AllChecks {
    fn check<'a>(&self, context: &mut Context<'_, 'a>, node: Node<'a>, criterion: Criterion<'a>) {
        match criterion {
            Criterion::OwnType => walk(context, node),
            other => profile::check(context, node, other),
        }
    }
}

/// A pass that has found nothing yet.
pub fn context<'s, 'a>(session: &'s Session<'a>) -> Context<'s, 'a> {
    Context::new(session, &AllChecks)
}

/// Checks a file against its types, and against the profiles that it declares.
pub fn check_file<'a>(context: &mut Context<'_, 'a>, tree: &'a Tree<'a>) {
    mismatch::check(context, tree);
    walk(context, tree.root());
    mismatch::xml::check_instructions(context, tree.root());
    ids::check_across_files(context, tree.root());
    placeholder::check(context, tree.root());
}

fn walk<'a>(context: &mut Context<'_, 'a>, top: Node<'a>) {
    let mut invalid_ids = Vec::new();
    for node in std::iter::once(top).chain(top.descendants()).filter(|node| !node.is_broken()) {
        if node.shape().form == Some(Form::Id) && resource_id::is_invalid(node) {
            invalid_ids.push(node);
        } else {
            check_element(context, node);
        }
    }
    resource_id::report(context, &invalid_ids);
}

#[inline]
fn check_element<'a>(context: &mut Context<'_, 'a>, node: Node<'a>) {
    let shape = node.shape();
    if let Some((field, parent)) = node.field().zip(node.parent()) {
        if field.max == Some(node.position() as u32) {
            cardinality::check_excess(context, node, &field.definition, &parent.shape().origin);
        }
        if field.constrains_items && !node.is_empty() {
            facets::check(context, node, &field.definition, &parent.shape().origin);
        }
        if field.is_attribute {
            ids::check_element_id(context, node, parent);
        }
    }
    let has_content = match shape.form {
        Some(form) => primitive::check(context, node, form),
        // An empty element breaks ele-1, and is not also told of all that it lacks.
        None if node.is_empty() => return invariant::check_empty(context, node),
        None => {
            cardinality::check_required(context, node);
            true
        }
    };
    let plan = plan_for(context.session.compiled, node);
    if has_content {
        plan.checks.iter().for_each(|check| check(context, node));
    }
    invariant::check_type(context, node, &plan.exempt);
}

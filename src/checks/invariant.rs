//! Runs the invariants of types and profiles.

use std::sync::Arc;

use super::context::Context;
use super::shared::constraint::{self, Setting};
use super::shared::edits;
use crate::definitions::{ElementDefinition, Origin};
use crate::diagnostic::Fix;
use crate::element::Node;

/// The invariants of the element's own type.
#[inline]
pub fn check_type<'a>(context: &mut Context<'_, 'a>, node: Node<'a>) {
    let shape = node.shape();
    for invariant in &shape.invariants {
        let failure = constraint::run(context, node, invariant, &shape.origin, Setting::default());
        if let Some(finding) = failure {
            context.report(*finding);
        }
    }
}

/// The invariants that a definition states of each of its items.
#[inline]
pub fn check<'a>(
    context: &mut Context<'_, 'a>,
    node: Node<'a>,
    definition: &'a ElementDefinition,
    origin: &Arc<Origin>,
) {
    let setting = Setting { is_from_parent: !definition.id.is_empty(), variables: None };
    for invariant in &definition.constraints {
        if let Some(finding) = constraint::run(context, node, invariant, origin, setting) {
            context.report(*finding);
        }
    }
}

/// Of an element without content, only the most general invariant that it breaks.
pub fn check_hollow<'a>(context: &mut Context<'_, 'a>, node: Node<'a>) {
    let shape = node.shape();
    let run = |it| constraint::run(context, node, it, &shape.origin, Setting::default());
    if let Some(finding) = shape.invariants.iter().rev().find_map(run) {
        let fix = edits::remove(node).map(|edit| Fix::safe("remove it", [edit]));
        context.report(finding.help("give it content, or leave the element out").fix(fix));
    }
}

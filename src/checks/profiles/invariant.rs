//! Runs the invariants of types and profiles.

use std::sync::Arc;

use crate::checks::context::{Compiled, Context};
use crate::checks::shared::constraint::{self, Evaluation};
use crate::definitions::{Constraint, ElementDefinition, Origin, Release, Shape};
use crate::diagnostic::{Finding, Fix};
use crate::element::Node;
use crate::fhirpath::Outlines;

/// For each invariant of the type, the outlines of elements that are sure to meet it.
pub fn exempt_outlines(compiled: &Compiled, shape: &Shape, release: &Release) -> Vec<Outlines> {
    let of_invariant = |invariant: &Constraint| {
        // Most runs leave best practices out, and need not compile them.
        if invariant.best_practice {
            return None;
        }
        let text = &invariant.expression;
        let program = compiled.program(release, &invariant.cache_key, text).as_ref().ok()?;
        Some(program.satisfying_outlines(shape))
    };
    shape.invariants.iter().map(|it| of_invariant(it).unwrap_or_default()).collect()
}

/// The invariants of the element's own type, but for those that its outline meets.
#[inline]
pub fn check_type<'a>(context: &mut Context<'_, 'a>, node: Node<'a>, exempt: &[Outlines]) {
    let shape = node.shape();
    for (invariant, _) in shape.invariants.iter().zip(exempt).filter(|(_, it)| !it.include(node)) {
        let failure =
            constraint::run(context, node, invariant, &shape.origin, Evaluation::default());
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
    let evaluation = Evaluation { is_from_parent: !definition.id.is_empty(), variables: None };
    for invariant in &definition.constraints {
        if invariant.suppress {
            context.suppress(node, &invariant.key);
        } else if let Some(finding) = constraint::run(context, node, invariant, origin, evaluation)
        {
            context.report(*finding);
        }
    }
}

/// Of an element without content, only the most general invariant that it breaks.
pub fn check_empty<'a>(context: &mut Context<'_, 'a>, node: Node<'a>) {
    let shape = node.shape();
    let run = |it| constraint::run(context, node, it, &shape.origin, Evaluation::default());
    if let Some(finding) = shape.invariants.iter().rev().find_map(run) {
        let fix = node.remove().map(|edit| Fix::safe("remove it", [edit]));
        let message = format!("{} is empty", node.key());
        let finding = Finding { message, ..*finding };
        context.report(finding.help("give it content, or leave the element out").fix(fix));
    }
}

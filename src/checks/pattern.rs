//! Fixed values and patterns.

use std::sync::Arc;

use super::context::Context;
use super::shared::literal::{Difference, difference, literal_as_json, matches};
use crate::definitions::{ElementDefinition, Literal, Origin};
use crate::diagnostic::{Finding, rules};
use crate::element::Node;

#[inline]
pub fn check<'a>(
    context: &mut Context<'_, 'a>,
    node: Node<'a>,
    definition: &ElementDefinition,
    origin: &Arc<Origin>,
) {
    for (literal, is_fixed) in [(&definition.fixed, true), (&definition.pattern, false)] {
        if let Some(literal) = literal.as_ref().filter(|literal| !matches(node, literal, is_fixed))
        {
            context.report(mismatch(node, literal, is_fixed, origin));
        }
    }
    if let Some(Literal::Primitive(_)) = &definition.fixed
        && let Some(extension) = node.child("extension")
    {
        let message =
            format!("{} is fixed by {}, so it takes no extension", node.key(), origin.name);
        let finding = Finding::error(&rules::FIXED, node, message).at(extension.span());
        context.report(finding.help("remove the extension").from(origin));
    }
}

fn mismatch(node: Node, literal: &Literal, is_fixed: bool, origin: &Arc<Origin>) -> Finding {
    let (name, json) =
        (node.key(), literal_as_json(node.tree.release, Some(node.shape()), literal));
    let (rule, message, leeway) = if is_fixed {
        (&rules::FIXED, format!("{name} is not the value that {} fixes", origin.name), "exactly")
    } else {
        (
            &rules::PATTERN,
            format!("{name} does not match the pattern that {} requires", origin.name),
            "at least",
        )
    };
    let help = if literal.text().is_some() {
        format!("write {json}")
    } else {
        format!("write {leeway} {json}")
    };
    let finding = Finding::error(rule, node, message).help(help).from(origin);
    match difference(node, literal, is_fixed) {
        Some(Difference { span, reason, .. }) => finding.at(span).label(reason),
        None => finding,
    }
}

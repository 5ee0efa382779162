//! How many items an element may have.

use std::sync::Arc;

use crate::checks::context::Context;
use crate::checks::shared::addition::{only_variant, what_to_add};

use crate::checks::shared::profiles::too_many;
use crate::definitions::{ElementDefinition, Origin, Rule};
use crate::diagnostic::{Finding, Fix, declare_findings};
use crate::element::Node;

declare_findings! {
    /// A required element is missing, or has too few items.
    ///
    /// A type or a profile says how many items of each element there must be. If it also says what
    /// the value must be, the fix adds it. See <https://hl7.org/fhir/R5/conformance-rules.html#cardinality>.
    MISSING = "cardinality/missing", Error {
        has_fix: true,
        example: r#"{"resourceType": "PlanDefinition", "title": "Falls"}"#,
        correction: (r#""title""#, r#""status": "draft", "title""#),
    }
}

/// The children that the element's own type requires.
#[inline]
pub fn check_required<'a>(context: &mut Context<'_, 'a>, node: Node<'a>) {
    let shape = node.shape();
    for field in shape.required.iter().map(|&index| &shape.fields[index]) {
        let found = node.named(&field.name).len();
        if found < field.definition.min.unwrap_or(0) as usize {
            context.report(too_few(
                node,
                field.name.as_str(),
                found,
                &field.definition,
                &shape.origin,
            ));
        }
    }
}

#[inline]
pub fn check_minimum<'a>(
    context: &mut Context<'_, 'a>,
    parent: Node<'a>,
    found: usize,
    rule: &Rule,
) {
    if found < rule.definition.min.unwrap_or(0) as usize {
        context.report(too_few(parent, rule.name.as_str(), found, &rule.definition, &rule.origin));
    }
}

/// Reports the first item past the maximum.
#[inline]
pub fn check_excess<'a>(
    context: &mut Context<'_, 'a>,
    item: Node<'a>,
    definition: &ElementDefinition,
    origin: &Arc<Origin>,
) {
    if definition.max == Some(item.position() as u32)
        && let Some(parent) = item.parent()
    {
        context.report(too_many(
            parent,
            item,
            item.name(),
            item.position(),
            item.siblings().len(),
            origin,
        ));
    }
}

fn too_few(
    parent: Node,
    name: &str,
    found: usize,
    definition: &ElementDefinition,
    origin: &Arc<Origin>,
) -> Finding {
    let message = match definition.min {
        Some(min @ 2..) => {
            format!("{} requires at least {min} {name} items, but has {found}", origin.name)
        }
        _ => format!("{name} is missing, and {} requires it", origin.name),
    };
    let help = parent.shape().field(name).map(|field| what_to_add(parent, field, definition));
    let fix = if found == 0 { add_prescribed(parent, name, definition) } else { None };
    Finding::new(&MISSING, parent, message)
        .label(format!("needs {name}"))
        .maybe_help(help)
        .fix(fix)
        .from(origin)
        .missing(name)
}

/// Adds what is missing, if the definition says what it must be.
fn add_prescribed(parent: Node, name: &str, definition: &ElementDefinition) -> Option<Fix> {
    let value = definition.fixed.as_ref().or(definition.pattern.as_ref())?;
    let key = &only_variant(parent.shape().field(name)?, definition)?.key;
    Some(Fix::guess(format!("add {key}"), [parent.add_child(key, value)?]))
}

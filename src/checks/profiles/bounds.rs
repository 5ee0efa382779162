//! Least and greatest values, lengths, regular expressions, and values that must be there.

use std::cmp::Ordering;
use std::sync::Arc;

use crate::checks::context::Context;
use crate::checks::shared::text::{check_length, matches_regex};
use crate::definitions::{Bound, ElementDefinition, Origin};
use crate::diagnostic::{Finding, rules};
use crate::element::Node;
use crate::fhirpath::{self, Doubt, Number, Quantity, Temporal, TemporalKind, Value};
use crate::wording::{self, quote};

#[inline]
pub fn check<'a>(
    context: &mut Context<'_, 'a>,
    node: Node<'a>,
    definition: &'a ElementDefinition,
    origin: &Arc<Origin>,
) {
    for (bound, beyond) in
        [(&definition.min_value, Ordering::Less), (&definition.max_value, Ordering::Greater)]
    {
        if let Some(finding) =
            bound.as_ref().and_then(|bound| check_bound(node, bound, beyond, origin))
        {
            context.report(finding.from(origin));
        }
    }
    let finding = match node.text() {
        _ if node.shape().form.is_none() => return,
        Some(text) => check_length(node, text, definition, origin)
            .or_else(|| check_regex(node, text, definition, origin)),
        None => check_absent_value(node, definition, origin),
    };
    if let Some(finding) = finding {
        context.report(finding.from(origin));
    }
}

fn check_bound<'a>(
    node: Node<'a>,
    bound: &'a Bound,
    beyond: Ordering,
    origin: &Origin,
) -> Option<Finding> {
    let value = Value::Node(node).to_system().ok()??;
    let limit = limit(&value, bound, beyond)?;
    let (side, extreme) =
        if beyond == Ordering::Less { ("below", "least") } else { ("above", "greatest") };
    match fhirpath::order(&value, &limit).ok()? {
        Some(order) if order == beyond => {
            let message = format!(
                "{} is {value}, {side} the {extreme} value that {} allows, {limit}",
                node.name(),
                origin.name
            );
            Some(
                Finding::error(&rules::VALUE, node, message)
                    .at(node.child("value").unwrap_or(node).span()),
            )
        }
        None if matches!(value, Value::Quantity(_)) => {
            let doubt = Doubt::Other(format!("{value} cannot be compared with {limit}"));
            Some(
                Finding::not_checked(
                    node,
                    &format!("the {extreme} value of {}", node.name()),
                    doubt,
                )
                .error_to_hl7(true),
            )
        }
        _ => None,
    }
}

/// The bound as a value of the same kind. A duration bounds a date by its distance from now.
fn limit<'a>(value: &Value, bound: &Bound, beyond: Ordering) -> Option<Value<'a>> {
    let quantity = || {
        Some(Quantity::from_parts(Number::parse(bound.value.text_of("value")?)?, |name| {
            bound.value.text_of(name)
        }))
    };
    match (value, bound.value.text()) {
        (Value::Temporal(temporal), Some(text)) => {
            let kind = if temporal.kind == TemporalKind::Time {
                TemporalKind::Time
            } else {
                TemporalKind::DateTime
            };
            Temporal::parse(text, kind).map(Value::Temporal)
        }
        (Value::Temporal(_), None) => {
            let seconds = quantity()?.value_in(&Quantity::new(Number::ONE, "s"), true)?;
            Temporal::now()
                .add(if beyond == Ordering::Less { seconds.negate() } else { seconds }, "second")
                .map(Value::Temporal)
        }
        (_, Some(text)) => Number::parse(text).map(Value::Decimal),
        (_, None) => quantity().map(Value::from),
    }
}

fn check_regex(
    node: Node,
    text: &str,
    definition: &ElementDefinition,
    origin: &Origin,
) -> Option<Finding> {
    match matches_regex(text, definition)? {
        Ok(true) => None,
        Ok(false) => {
            let message = format!(
                "{} is not of the form that {} requires for {}",
                quote(text),
                origin.name,
                node.name()
            );
            Some(
                Finding::error(&rules::VALUE, node, message)
                    .help(format!("it must match {}", definition.regex.as_ref()?)),
            )
        }
        Err(error) => Some(Finding::not_checked(
            node,
            &format!("the form of {}", node.name()),
            Doubt::Other(error.to_string()),
        )),
    }
}

fn check_absent_value(
    node: Node,
    definition: &ElementDefinition,
    origin: &Origin,
) -> Option<Finding> {
    let alternatives = &definition.value_alternatives;
    let has_alternative = || {
        node.all("extension")
            .filter_map(|it| it.text_of("url"))
            .any(|url| alternatives.iter().any(|it| it == url))
    };
    let help = match () {
        () if definition.must_have_value => "an extension cannot stand in for it".to_owned(),
        () if !alternatives.is_empty() && !has_alternative() => {
            format!("only the extension {} can stand in for it", wording::list(alternatives, "or"))
        }
        () => return None,
    };
    Some(
        Finding::error(
            &rules::VALUE,
            node,
            format!("{} has no value, and {} requires one", node.name(), origin.name),
        )
        .help(help),
    )
}

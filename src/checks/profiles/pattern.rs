//! Fixed values and patterns.

use std::sync::Arc;

use crate::checks::context::Context;
use crate::checks::shared::edits;
use crate::checks::shared::literal::{Difference, difference, literal_as_json, matches};
use crate::definitions::{ElementDefinition, Form, Literal, Origin};
use crate::diagnostic::{Finding, Fix, rules};
use crate::document::Format;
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
        format!("write this exact value, to the letter: {json}")
    } else {
        let is_xml = node.tree.document.format() == Format::Xml;
        let xml = is_xml.then(|| edits::as_xml(node.tree.release, node.shape(), name, literal));
        format!("write {leeway} {}", xml.flatten().unwrap_or(json))
    };
    let finding = Finding::error(rule, node, message).from(origin);
    let finding = match node.tree.release.oddity(node.shape(), literal) {
        Some(oddity) => finding.help(format!(
            "the guide is at odds with itself here: {oddity}. To let this pass, put [[ignore]] in \
             ebm-validate.toml, with rule = \"{}\", path = \"{}\" and a reason",
            rule.id,
            path_of_all_items(node)
        )),
        None => finding.help(help).fix(mend(node, literal, is_fixed)),
    };
    match difference(node, literal, is_fixed) {
        Some(Difference { span, reason, .. }) => finding.at(span).label(reason),
        None => finding,
    }
}

/// The element's path without its indexes.
fn path_of_all_items(node: Node) -> String {
    let path = node.path();
    let steps = path.split('.').filter_map(|step| step.split('[').next());
    steps.collect::<Vec<_>>().join(".")
}

/// Mends the first place where the element departs from the literal. Fixing repeats for the rest.
fn mend(node: Node, literal: &Literal, is_fixed: bool) -> Option<Fix> {
    let children = match literal {
        Literal::Primitive(expected) => return replace(node, expected),
        Literal::Complex(children) => children,
    };
    let mut expected = children.iter().flat_map(|(key, all)| all.iter().map(move |it| (key, it)));
    let items = |key: &'_ str| node.children().filter(|it| it.key() == key).collect::<Vec<_>>();
    let (key, expected) =
        expected.find(|(key, it)| !items(key).iter().any(|&item| matches(item, it, is_fixed)))?;
    match items(key)[..] {
        [] => Some(Fix::guess(format!("add {key}"), [edits::add_child(node, key, expected)?])),
        [only] => mend(only, expected, is_fixed),
        _ => None,
    }
}

/// A number is the author's finding, and is never replaced.
fn replace(node: Node, expected: &str) -> Option<Fix> {
    let form = node.shape().form.filter(|form| !form.is_json_number())?;
    let is_unit = node.parent().is_some_and(|parent| parent.shape().is_a("Quantity"));
    let written = node.text().filter(|_| !is_unit)?;
    let (description, edits) =
        (format!("write \"{expected}\""), [edits::set_value(node, expected)]);
    let is_respelt = form == Form::Code && written.trim().eq_ignore_ascii_case(expected);
    Some(if is_respelt { Fix::safe(description, edits) } else { Fix::guess(description, edits) })
}

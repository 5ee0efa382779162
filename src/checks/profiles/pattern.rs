//! Fixed values and patterns.

use std::sync::Arc;

use super::literal_fix::{WrongDisplay, mend};
use crate::checks::context::Context;
use crate::checks::shared::literal::{Difference, difference, matches};
use crate::definitions::{Catalogue, ElementDefinition, Literal, Origin};
use crate::diagnostic::{Finding, declare_findings};

use crate::document::ElementPath;
use crate::element::Node;

declare_findings! {
    /// An element lacks what a profile says that it must contain.
    ///
    /// Everything in the pattern must be there exactly as written, a display too if the pattern has
    /// one. More may be added, such as a second coding or a text. The help gives the text to paste.
    /// See <https://hl7.org/fhir/R5/elementdefinition-definitions.html#ElementDefinition.pattern_x_>.
    PATTERN = "pattern", Error {
        has_fix: true,
        example: r#"{"resourceType": "PlanDefinition", "status": "draft", "url": "https://example.org/falls",
 "version": "1", "title": "Falls", "description": "Offer a class", "action": [{"title": "Offer"}],
 "type": {"coding": [{"system": "http://terminology.hl7.org/CodeSystem/plan-definition-type",
                      "code": "order-set"}]}}"#,
        correction: ("order-set", "eca-rule"),
        arguments: &["--profile", "recommendation-plan"],
    }

    /// An element is not exactly the value that a profile fixes.
    ///
    /// Unlike a pattern, a fixed value allows nothing to be added, not even an extension.
    /// See <https://hl7.org/fhir/R5/elementdefinition-definitions.html#ElementDefinition.fixed_x_>.
    FIXED = "fixed", Error {
        has_fix: true,
        example: r#"{"resourceType": "Group", "type": "person", "membership": "definitional"}"#,
        correction: ("definitional", "enumerated"),
        arguments: &["--profile", "actualgroup"],
    }
}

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
            context.report(mismatch(context.session.catalogue, node, literal, is_fixed, origin));
        }
    }
    if let Some(Literal::Primitive(_)) = &definition.fixed
        && let Some(extension) = node.child("extension")
    {
        let message =
            format!("{} is fixed by {}, so it takes no extension", node.key(), origin.name);
        let finding = Finding::new(&FIXED, node, message).at(extension.span());
        context.report(finding.help("remove the extension").from(origin));
    }
}

fn mismatch(
    catalogue: &Catalogue,
    node: Node,
    literal: &Literal,
    is_fixed: bool,
    origin: &Arc<Origin>,
) -> Finding {
    let (name, snippet) = (node.key(), node.literal_snippet(literal));
    let (kind, message, leeway) = if is_fixed {
        (&FIXED, format!("{name} is not the value that {} fixes", origin.name), "exactly")
    } else {
        (
            &PATTERN,
            format!("{name} does not match the pattern that {} requires", origin.name),
            "at least",
        )
    };
    let message = match WrongDisplay::find(node, literal) {
        Some(wrong) if !is_fixed && literal.text().is_none() => {
            format!("{message}: {}", wrong.describe())
        }
        _ => message,
    };
    let help = if literal.text().is_some() {
        format!("write this exact value, to the letter: {snippet}")
    } else {
        format!("write {leeway} {snippet}")
    };
    let finding = Finding::new(kind, node, message).from(origin);
    let finding = match node.tree.release.oddity(node.shape(), literal) {
        Some(oddity) => finding.help(format!(
            "the guide is at odds with itself here: {oddity}. To let this pass, put [[ignore]] in \
             ebm-validate.toml, with rule = \"{}\", path = \"{}\" and a reason",
            kind.id,
            ElementPath::from(node.path()).without_indexes()
        )),
        None => finding.help(help).fix(mend(catalogue, node, literal, is_fixed)),
    };
    match difference(node, literal, is_fixed) {
        Some(Difference { span, reason, .. }) => finding.at(span).label(reason),
        None => finding,
    }
}

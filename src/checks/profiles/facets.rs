//! Checks one item against what an element's definition says of each.

use std::sync::Arc;

use super::bounds;
use super::invariant;
use super::pattern;
use super::type_profile;
use crate::checks::codes::binding;
use crate::checks::context::Context;
use crate::checks::datatypes::narrative_controls;
use crate::checks::references::target;
use crate::checks::shared::profiles::{Forbidden, TYPE_NOT_IN_PROFILE, allowed_type};
use crate::definitions::{ElementDefinition, Origin};
use crate::diagnostic::{Finding, declare_findings};
use crate::element::Node;
use crate::wording;

declare_findings! {
    /// An element is not in its type's published definition, although that type's rules speak of it.
    ///
    /// The project's errata accept it, but another validator or a server may not.
    /// See <https://hl7.org/fhir/R5/validation.html>.
    TOLERATED = "unknown-element/tolerated", Warning {
        example: r#"{"numberOfIntervals": 1, "interval": [{"rankOrder": 1, "topOfInterval": {"value": 5}}]}"#,
        correction: (r#", "topOfInterval": {"value": 5}"#, ""),
        arguments: &["--profile", "ordered-distribution"],
    }
}

/// Whether the item is of an allowed type, so that its children are worth checking.
pub fn check<'a>(
    context: &mut Context<'_, 'a>,
    node: Node<'a>,
    definition: &'a ElementDefinition,
    origin: &Arc<Origin>,
) -> bool {
    match allowed_type(node, definition) {
        Err(Forbidden) => {
            context.report(forbidden(node, definition, origin));
            return false;
        }
        Ok(Some(type_ref)) => {
            type_profile::check(context, node, &type_ref.profiles, origin);
            target::check(context, node, type_ref, origin);
        }
        Ok(None) => {}
    }
    if let Some(warning) = definition.tolerated {
        context.report(Finding::new(&TOLERATED, node, warning).at(node.key_span()).from(origin));
    }
    pattern::check(context, node, definition, origin);
    bounds::check(context, node, definition, origin);
    binding::check(context, node, definition, origin);
    narrative_controls::check(context, node, definition, origin);
    invariant::check(context, node, definition, origin);
    true
}

fn forbidden(node: Node, definition: &ElementDefinition, origin: &Arc<Origin>) -> Finding {
    let allowed = || definition.types.iter().map(|it| it.code.as_str());
    let (name, found) = (node.name(), wording::a(node.shape().type_name()));
    let message = format!(
        "{name} is {found}, but {} allows only {}",
        origin.name,
        wording::list(allowed(), "or")
    );
    let variants =
        node.field().filter(|field| field.is_choice).into_iter().flat_map(|field| &field.variants);
    let keys = wording::list(
        variants.filter(|it| allowed().any(|code| code == it.shape.url())).map(|it| &it.key),
        "or",
    );
    let finding =
        Finding::new(&TYPE_NOT_IN_PROFILE, node, message).at(node.key_span()).from(origin);
    if keys.is_empty() { finding } else { finding.help(format!("write {keys} instead")) }
}

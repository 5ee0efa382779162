//! What a profile asks of a narrative's languages and sources.

use std::sync::Arc;

use crate::checks::context::Context;
use crate::definitions::{ElementDefinition, Origin, Role};
use crate::diagnostic::{Finding, rules};
use crate::element::Node;
use crate::wording::{self, quote};

#[inline]
pub fn check<'a>(
    context: &mut Context<'_, 'a>,
    node: Node<'a>,
    definition: &ElementDefinition,
    origin: &Arc<Origin>,
) {
    if definition.narrative_languages.is_empty() && definition.narrative_sources.is_none() {
        return;
    }
    let div = if node.role() == Role::Narrative { node.child("div") } else { Some(node) };
    let Some(xhtml) =
        div.map(|div| context.session.cache.xhtml(div)).filter(|xhtml| xhtml.malformed.is_none())
    else {
        return;
    };
    let error = |demand: String| {
        Finding::error(&rules::VALUE, node, format!("{} requires {demand}", origin.name))
            .from(origin)
            .aspect(demand)
    };
    let has = |wanted: &str| {
        xhtml.languages.iter().any(|it| it == wanted || it.split('-').next() == Some(wanted))
    };
    for control in &definition.narrative_languages {
        let wanted = if control == "_resource" {
            node.resource().text_of("language")
        } else {
            Some(control.as_str())
        };
        let demand = match wanted {
            Some("_no") if !xhtml.languages.is_empty() => format!(
                "a narrative without language sections, but it has {}",
                wording::list(&xhtml.languages, "and")
            ),
            Some("_yes") if xhtml.languages.is_empty() => {
                "the narrative to have a <div lang=\"...\"> for each language".to_owned()
            }
            Some(language) if !language.starts_with('_') && !has(language) => {
                format!("the narrative to have a <div lang=\"{language}\">")
            }
            _ => continue,
        };
        context.report(error(demand));
    }
    if let Some((severity, text)) = definition.narrative_sources.zip(xhtml.unattributed.as_ref()) {
        let finding =
            error(format!("a class that gives the source of the narrative's text {}", quote(text)));
        context.report(
            finding.severity(severity).help("mark it as boilerplate, generated or original"),
        );
    }
}

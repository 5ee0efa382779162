//! What a profile asks of a narrative's languages and sources.

use std::sync::Arc;

use crate::checks::context::Context;
use crate::definitions::{ElementDefinition, Origin, Role};
use crate::diagnostic::{Finding, declare_findings};
use crate::element::Node;
use crate::wording::{self, quote};

declare_findings! {
    /// A narrative lacks a language, or the marks of its sources, that a profile asks for.
    ///
    /// A profile can require a `div` for each of some languages, and a class on each piece of text
    /// that says where it came from. See <https://hl7.org/fhir/R5/narrative.html#lang>.
    NARRATIVE_CONTROL = "value/narrative-control", Error {
        example: r#"{"resourceType": "Patient", "text": {"status": "generated",
 "div": "<div xmlns='http://www.w3.org/1999/xhtml'><div lang='en'>Ada</div></div>"}}"#,
        correction: ("'en'", "'de'"),
        other_files: &[("german.json", r#"{"resourceType": "StructureDefinition", "name": "German",
 "url": "https://example.org/German", "type": "Patient", "derivation": "constraint",
 "baseDefinition": "http://hl7.org/fhir/StructureDefinition/Patient",
 "differential": {"element": [{"path": "Patient.text", "extension": [
  {"url": "http://hl7.org/fhir/StructureDefinition/narrative-language-control", "valueCode": "de"}]}]}}"#)],
        arguments: &["--profile", "german.json"],
    }
}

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
        Finding::new(&NARRATIVE_CONTROL, node, format!("{} requires {demand}", origin.name))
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

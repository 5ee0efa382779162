//! A Questionnaire that says it extends another, or complies with it, keeps that Questionnaire's rules.

use crate::checks::authoring::shared::questionnaire::{Item, Questionnaire};
use crate::checks::authoring::shared::typed_value::TypedValue;
use crate::checks::context::{Context, library, raw};
use crate::diagnostic::{Finding, declare_findings};
use crate::element::Node;
use crate::fhirpath::Doubt;
use crate::wording::quote;

declare_findings! {
    /// A Questionnaire is laxer than the one that it says it extends or complies with.
    ///
    /// It must keep the type of each item, and may not make an item optional, repeating or longer.
    /// Only one that extends its base may add items and options. See
    /// <https://hl7.org/fhir/extensions/StructureDefinition-questionnaire-derivationType.html>.
    DERIVATION = "questionnaire/derivation", Error {
        example: r#"{"resourceType": "Questionnaire", "status": "draft", "derivedFrom": ["https://trials.test/base"],
 "_derivedFrom": [{"extension": [{"valueCoding": {"code": "extends"},
   "url": "http://hl7.org/fhir/StructureDefinition/questionnaire-derivationType"}]}],
 "item": [{"linkId": "age", "type": "text"}]}"#,
        correction: (r#""text""#, r#""integer""#),
        other_files: &[("base.json", r#"{"resourceType": "Questionnaire", "url": "https://trials.test/base",
 "status": "draft", "item": [{"linkId": "age", "type": "integer"}]}"#)],
        arguments: &["--ig", "base.json"],
    }
}

pub fn check<'a>(context: &mut Context<'_, 'a>, resource: Node<'a>) {
    for link in resource.all("derivedFrom") {
        let Some((url, may_add)) = link.text().zip(may_add(link)) else { continue };
        let Some(source) = library::source(context, link, "Questionnaire", url) else {
            let doubt = Doubt::Absent(url.to_owned());
            context.report(Finding::not_checked(link, "the derivation", doubt));
            continue;
        };
        let Some(own) = resource.content().map(Questionnaire::read) else { return };
        let base = Questionnaire::read(source.raw());
        for node in super::items(resource) {
            let Some(item) = node.text_of("linkId").and_then(|it| own.find(it)) else { continue };
            let departure = match base.find(item.link_id) {
                Some(original) => departure(item, original, may_add),
                None if may_add => None,
                None => Some("is new".to_owned()),
            };
            context.findings.extend(departure.map(|what| {
                let message = format!("{} {what}, which {url} does not allow", quote(item.link_id));
                Finding::new(&DERIVATION, node, message).aspect(url)
            }));
        }
    }
}

/// Whether the Questionnaire may add items and options; `None` if it promises nothing.
fn may_add(link: Node) -> Option<bool> {
    let is_kind = |it: &Node| raw::is_extension(it.text_of("url"), "questionnaire-derivationType");
    match link.all("extension").find(is_kind)?.child("value")?.text_of("code")? {
        "extends" => Some(true),
        "compliesWith" => Some(false),
        _ => None,
    }
}

fn departure(item: &Item, original: &Item, may_add: bool) -> Option<String> {
    let has_options = |it: &Item| it.options().next().is_some();
    let is_longer =
        original.max_length().is_some_and(|most| item.max_length().is_none_or(|it| it > most));
    let departure = if item.kind != original.kind {
        format!("is of the type {}", item.kind)
    } else if item.repeats() && !original.repeats() {
        "repeats".to_owned()
    } else if !item.is_required() && original.is_required() {
        "is optional".to_owned()
    } else if is_longer {
        "takes a longer answer".to_owned()
    } else if !has_options(original) {
        return None;
    } else if !has_options(item) && item.raw.first("answerValueSet").is_none() {
        "has no options".to_owned()
    } else if may_add {
        return None;
    } else {
        let is_new = |option: &TypedValue| !original.options().any(|(_, it)| option.is_same_as(it));
        format!("has the option {}", item.options().map(|(_, it)| it).find(is_new)?)
    };
    Some(departure)
}

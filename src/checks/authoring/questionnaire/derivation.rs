//! A form that says it extends another, or complies with it, keeps that form's rules.

use crate::checks::authoring::form::{Form, Item};
use crate::checks::authoring::shared::{library, raw};
use crate::checks::context::Context;
use crate::diagnostic::{Finding, rules};
use crate::element::Node;
use crate::fhirpath::Doubt;
use crate::wording::quote;

pub fn check<'a>(context: &mut Context<'_, 'a>, questionnaire: Node<'a>) {
    for link in questionnaire.all("derivedFrom") {
        let Some((url, may_add)) = link.text().zip(may_add(link)) else { continue };
        let Some(written) = library::written(context, link, "Questionnaire", url) else {
            let doubt = Doubt::Absent(url.to_owned());
            context.report(Finding::not_checked(link, "the derivation", doubt));
            continue;
        };
        let Some(own) = questionnaire.content().map(Form::read) else { return };
        let base = Form::read(written.raw());
        for node in super::items(questionnaire) {
            let Some(item) = node.text_of("linkId").and_then(|it| own.find(it)) else { continue };
            let departure = match base.find(item.link_id) {
                Some(original) => departure(item, original, may_add),
                None => (!may_add).then(|| "is new".to_owned()),
            };
            context.findings.extend(departure.map(|what| {
                let message = format!("{} {what}, which {url} does not allow", quote(item.link_id));
                Finding::error(&rules::QUESTIONNAIRE, node, message).aspect(url)
            }));
        }
    }
}

/// Whether the form may add items and options; `None` if it promises nothing.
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
    let mut options =
        item.options().map(|(_, it)| it).filter(|_| has_options(original) && !may_add);
    let new_option = options.find(|it| !original.options().any(|(_, known)| it.is_same_as(known)));
    Some(match new_option {
        _ if item.kind != original.kind => format!("is of the type {}", item.kind),
        _ if item.repeats() && !original.repeats() => "repeats".to_owned(),
        _ if !item.is_required() && original.is_required() => "is optional".to_owned(),
        _ if is_longer => "takes a longer answer".to_owned(),
        _ if has_options(original)
            && !has_options(item)
            && item.raw.first("answerValueSet").is_none() =>
        {
            "has no options".to_owned()
        }
        option => format!("has the option {}", option?),
    })
}

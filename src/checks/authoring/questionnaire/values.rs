//! A question's options, first values and limits leave an answer that it can take.

use crate::checks::authoring::form::{Datum, Form, Item};
use crate::checks::authoring::shared::library;
use crate::checks::context::Context;
use crate::diagnostic::{Finding, rules};
use crate::element::Node;
use crate::wording::quote;

/// The extensions that set a lower limit, each with the one for the upper.
const RANGES: [(&str, &str); 3] = [
    ("minValue", "maxValue"),
    ("sdc-questionnaire-minQuantity", "sdc-questionnaire-maxQuantity"),
    ("questionnaire-minOccurs", "questionnaire-maxOccurs"),
];

pub fn check<'a>(context: &mut Context<'_, 'a>, questionnaire: Node<'a>) {
    let Some(form) = questionnaire.content().map(Form::read) else { return };
    for node in super::items(questionnaire) {
        let Some(item) = node.text_of("linkId").and_then(|it| form.find(it)) else { continue };
        let holders = node.all("answerOption").chain(node.all("initial"));
        context.findings.extend(holders.filter_map(|holder| check_type(item, holder)));
        context.findings.extend(RANGES.iter().filter_map(|ends| check_range(item, node, *ends)));
        let link = node.child("answerValueSet");
        if let Some((link, url)) = link.and_then(|it| Some((it, it.text()?)))
            && library::is_code_system(context, link, url)
        {
            let message = format!("{url} is a code system, not a value set");
            context.report(Finding::error(&rules::QUESTIONNAIRE, link, message));
        }
    }
}

fn check_type(item: &Item, holder: Node) -> Option<Finding> {
    let value = Datum::of(holder.content()?, "value").filter(|it| !item.takes(it.suffix))?;
    let (name, wanted) = (quote(item.link_id), item.answer_type()?);
    let message =
        format!("{name} takes a value{wanted}, so value{} is no answer to it", value.suffix);
    Some(Finding::warning(&rules::QUESTIONNAIRE, holder.child("value")?, message))
}

fn check_range(
    item: &Item,
    node: Node,
    (lower, upper): (&'static str, &'static str),
) -> Option<Finding> {
    let (least, most) = (item.settings(lower).next()?, item.settings(upper).next()?);
    least.order(most)?.is_gt().then(|| {
        let name = quote(item.link_id);
        let message = format!("nothing can answer {name}: its {lower}, {least}, is above {most}");
        Finding::warning(&rules::QUESTIONNAIRE, node, message).aspect(lower)
    })
}

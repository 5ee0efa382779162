//! Each `enableWhen` looks at another question, for an answer that it can have.

use crate::checks::authoring::form::{Datum, Form, Item, Openness};
use crate::checks::context::Context;
use crate::diagnostic::{Finding, rules};
use crate::element::Node;
use crate::wording::{self, quote};

pub fn check<'a>(context: &mut Context<'_, 'a>, questionnaire: Node<'a>) {
    let Some(form) = questionnaire.content().map(Form::read) else { return };
    for node in super::items(questionnaire) {
        let Some(item) = node.text_of("linkId").and_then(|it| form.find(it)) else { continue };
        let conditions = node.all("enableWhen");
        context.findings.extend(conditions.filter_map(|it| check_condition(&form, item, it)));
    }
}

fn check_condition(form: &Form, item: &Item, condition: Node) -> Option<Finding> {
    let link = condition.child("question")?;
    let (link_id, name) = (link.text()?, quote(item.link_id));
    let fault = |message: String| Finding::error(&rules::QUESTIONNAIRE, link, message);
    let Some(question) = form.find(link_id) else {
        let help = wording::did_you_mean(link_id, form.items().iter().map(|it| it.link_id));
        let message =
            format!("{name} depends on {}, but the form has no such item", quote(link_id));
        return Some(fault(message).maybe_help(help));
    };
    if question.index == item.index {
        return Some(fault(format!("{name} depends on its own answer")));
    }
    if form.encloses(item, question) {
        return Some(fault(format!("{name} depends on {}, which lies within it", quote(link_id))));
    }
    check_answer(question, condition)
}

fn check_answer(question: &Item, condition: Node) -> Option<Finding> {
    let (operator, wanted) =
        (condition.text_of("operator")?, Datum::of(condition.content()?, "answer")?);
    let is_closed =
        question.openness() == Openness::OptionsOnly && question.options().next().is_some();
    let is_offered = || question.options().any(|(_, option)| option.is_same_as(wanted));
    let is_number = |suffix| matches!(suffix, Some("Integer" | "Decimal"));
    let are_numbers = is_number(question.answer_type()) && is_number(Some(wanted.suffix));
    let reason = match operator {
        "exists" => return None,
        _ if !question.takes(wanted.suffix) && !are_numbers => {
            format!("is of the type {}", question.kind)
        }
        "=" | "!=" if is_closed && !is_offered() => "has no such option".to_owned(),
        _ => return None,
    };
    let message =
        format!("the condition looks for {wanted}, but {} {reason}", quote(question.link_id));
    Some(Finding::warning(&rules::QUESTIONNAIRE, condition.child("answer")?, message))
}

//! Each `enableWhen` looks at another question, for an answer that it can have.

use crate::checks::authoring::shared::questionnaire::{AnswerConstraint, Item, Questionnaire};
use crate::checks::authoring::shared::typed_value::TypedValue;
use crate::checks::context::Context;
use crate::diagnostic::{Finding, declare_findings};
use crate::element::Node;
use crate::wording::{self, quote};

declare_findings! {
    /// An `enableWhen` names no other question.
    ///
    /// It must name an item of the Questionnaire, and not its own item or one within that. See
    /// <https://hl7.org/fhir/R5/questionnaire-definitions.html#Questionnaire.item.enableWhen.question>.
    QUESTION = "questionnaire/condition-question", Error {
        example: r#"{"resourceType": "Questionnaire", "status": "draft", "item": [
  {"linkId": "blinded", "type": "boolean"},
  {"linkId": "how", "type": "text",
   "enableWhen": [{"question": "blind", "operator": "=", "answerBoolean": true}]}]}"#,
        correction: (r#""blind""#, r#""blinded""#),
    }

    /// An `enableWhen` looks for an answer that its question cannot have.
    ///
    /// The answer is of another type, or is not among the options, so the condition never changes.
    /// See
    /// <https://hl7.org/fhir/R5/questionnaire-definitions.html#Questionnaire.item.enableWhen.answer_x_>.
    ANSWER = "questionnaire/condition-answer", Warning {
        example: r#"{"resourceType": "Questionnaire", "status": "draft", "item": [
  {"linkId": "blinded", "type": "boolean"},
  {"linkId": "how", "type": "text",
   "enableWhen": [{"question": "blinded", "operator": "=", "answerString": "yes"}]}]}"#,
        correction: (r#""answerString": "yes""#, r#""answerBoolean": true"#),
    }
}

pub fn check<'a>(context: &mut Context<'_, 'a>, resource: Node<'a>) {
    let Some(questionnaire) = resource.content().map(Questionnaire::read) else { return };
    for node in super::items(resource) {
        let Some(item) = node.text_of("linkId").and_then(|it| questionnaire.find(it)) else {
            continue;
        };
        let conditions = node.all("enableWhen");
        context
            .findings
            .extend(conditions.filter_map(|it| check_condition(&questionnaire, item, it)));
    }
}

fn check_condition(questionnaire: &Questionnaire, item: &Item, condition: Node) -> Option<Finding> {
    let link = condition.child("question")?;
    let (link_id, name) = (link.text()?, quote(item.link_id));
    let fault = |message: String| Finding::new(&QUESTION, link, message);
    let Some(question) = questionnaire.find(link_id) else {
        let help =
            wording::did_you_mean(link_id, questionnaire.items().iter().map(|it| it.link_id));
        let message =
            format!("{name} depends on {}, but the Questionnaire has no such item", quote(link_id));
        return Some(fault(message).maybe_help(help));
    };
    if question.index == item.index {
        return Some(fault(format!("{name} depends on its own answer")));
    }
    if questionnaire.encloses(item, question) {
        return Some(fault(format!("{name} depends on {}, which lies within it", quote(link_id))));
    }
    check_answer(question, condition)
}

fn check_answer(question: &Item, condition: Node) -> Option<Finding> {
    let (operator, wanted) =
        (condition.text_of("operator")?, TypedValue::of(condition.content()?, "answer")?);
    let is_closed = question.answer_constraint() == AnswerConstraint::OptionsOnly
        && question.options().next().is_some();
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
    Some(Finding::new(&ANSWER, condition.child("answer")?, message))
}

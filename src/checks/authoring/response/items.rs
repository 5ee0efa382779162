//! The items of a response are the Questionnaire's: in its places and order, with answers of its types.

use rustc_hash::FxHashMap;

use super::answer::{Answer, Response, at_link_id};
use super::enablement::is_enabled;
use super::{attachment, constraints, options, presence, range, reference, text};
use crate::checks::authoring::shared::questionnaire::Item;
use crate::checks::authoring::shared::typed_value::TypedValue;
use crate::checks::context::Context;
use crate::diagnostic::{Finding, declare_findings};
use crate::element::Node;
use crate::wording::{self, quote};

declare_findings! {
    /// A response has an item that its Questionnaire does not have.
    ///
    /// The `linkId` ties each item of a response to one of the Questionnaire's. The Questionnaire
    /// is looked for among the contained resources, in the Bundle, in the other files when
    /// references are checked, and in the loaded guides. See
    /// <https://hl7.org/fhir/R5/questionnaireresponse-definitions.html#QuestionnaireResponse.item.linkId>.
    UNKNOWN_ITEM = "answer/unknown-item", Error {
        example: example_response!(
            r#"{"linkId": "age", "type": "integer"}"#,
            r#"{"linkId": "Age", "answer": [{"valueInteger": 70}]}"#
        ),
        correction: ("Age", "age"),
    }

    /// An item is nested otherwise than in its Questionnaire.
    ///
    /// A group has items and no answer, the items below a question go in its answer, and a text to
    /// show has neither. See
    /// <https://hl7.org/fhir/R5/questionnaireresponse-definitions.html#QuestionnaireResponse.item.item>.
    PLACE = "answer/place", Error {
        example: example_response!(
            r#"{"linkId": "g", "type": "group", "item": [{"linkId": "a", "type": "integer"}]}"#,
            r#"{"linkId": "a", "answer": [{"valueInteger": 70}]}"#
        ),
        correction: (r#"{"linkId": "a", "answer": [{"valueInteger": 70}]}"#, r#"{"linkId": "g", "item": [{"linkId": "a", "answer": [{"valueInteger": 70}]}]}"#),
    }

    /// The items of a response are not in the order of its Questionnaire.
    ///
    /// See <https://hl7.org/fhir/R5/questionnaireresponse.html#notes>.
    ORDER = "answer/order", Error {
        example: example_response!(
            r#"{"linkId": "a", "type": "text"}, {"linkId": "b", "type": "text"}"#,
            r#"{"linkId": "b"}, {"linkId": "a"}"#
        ),
        correction: (r#"{"linkId": "b"}, {"linkId": "a"}"#, r#"{"linkId": "a"}, {"linkId": "b"}"#),
    }

    /// An item's text is not the one that its Questionnaire has.
    ///
    /// The question may have been reworded after it was answered. See
    /// <https://hl7.org/fhir/R5/questionnaireresponse-definitions.html#QuestionnaireResponse.item.text>.
    WORDING = "answer/wording", Warning {
        example: example_response!(
            r#"{"linkId": "a", "type": "integer", "text": "Age"}"#,
            r#"{"linkId": "a", "text": "Years"}"#
        ),
        correction: ("Years", "Age"),
    }

    /// An answer is not of its question's type.
    ///
    /// Each type of question takes one kind of `value[x]`. The abstract type `question` takes none.
    /// See
    /// <https://hl7.org/fhir/R5/questionnaireresponse-definitions.html#QuestionnaireResponse.item.answer.value_x_>.
    TYPE = "answer/type", Error {
        example: example_response!(
            r#"{"linkId": "a", "type": "integer"}"#,
            r#"{"linkId": "a", "answer": [{"valueString": "120"}]}"#
        ),
        correction: (r#""valueString": "120""#, r#""valueInteger": 120"#),
    }
}

/// Checks the items that `holder` has for those within `parent`, or at the top of the Questionnaire.
pub fn check<'f, 'a>(
    context: &mut Context<'_, 'a>,
    response: &'f Response<'f, 'a>,
    holder: Node<'a>,
    parent: Option<&Item>,
) {
    let mut given = sort_items(context, response, holder, parent);
    for item in response.questionnaire.children(parent) {
        let nodes = given.remove(&item.index).unwrap_or_default();
        presence::check(context, response, holder, item, &nodes);
        for node in nodes {
            check_item(context, response, item, node);
        }
    }
}

/// The holder's items by the index of their definitions. Reports those that do not belong.
fn sort_items<'a>(
    context: &mut Context<'_, 'a>,
    response: &Response<'_, 'a>,
    holder: Node<'a>,
    parent: Option<&Item>,
) -> FxHashMap<usize, Vec<Node<'a>>> {
    let expected: FxHashMap<&str, &Item> =
        response.questionnaire.children(parent).map(|it| (it.link_id, it)).collect();
    let mut given: FxHashMap<usize, Vec<Node>> = FxHashMap::default();
    let mut previous: Option<&Item> = None;
    for node in holder.all("item") {
        let Some(link_id) = node.text_of("linkId") else { continue };
        let Some(&item) = expected.get(link_id) else {
            context.report(stray(response, node, link_id));
            continue;
        };
        if let Some(later) = previous.replace(item).filter(|it| it.index > item.index) {
            let message =
                format!("the Questionnaire has {} before {}", quote(link_id), quote(later.link_id));
            context
                .report(at_link_id(&ORDER, node, message).help("keep the Questionnaire's order"));
        }
        given.entry(item.index).or_default().push(node);
    }
    given
}

#[cold]
fn stray(response: &Response, node: Node, link_id: &str) -> Finding {
    let questionnaire = response.questionnaire;
    let Some(item) = questionnaire.find(link_id) else {
        let help =
            wording::did_you_mean(link_id, questionnaire.items().iter().map(|it| it.link_id));
        let message = format!("the Questionnaire has no item {}", quote(link_id));
        return at_link_id(&UNKNOWN_ITEM, node, message).maybe_help(help);
    };
    let home = match questionnaire.parent(item) {
        Some(parent) if parent.is_group() => format!("in the group {}", quote(parent.link_id)),
        Some(parent) => format!("in the answer to {}", quote(parent.link_id)),
        None => "at the top".to_owned(),
    };
    at_link_id(&PLACE, node, format!("the item {} belongs {home}", quote(link_id)))
}

fn check_item<'f, 'a>(
    context: &mut Context<'_, 'a>,
    response: &'f Response<'f, 'a>,
    item: &'f Item<'f>,
    node: Node<'a>,
) {
    context.findings.extend(check_wording(item, node));
    constraints::check(context, response, item.raw, node);
    let name = quote(item.link_id);
    let (has_answer, has_items) = (node.child("answer").is_some(), node.child("item").is_some());
    let misuse = match item.kind {
        "display" if has_answer || has_items => "is only a text to show, and takes nothing",
        "question" if has_answer => {
            let message = format!("{name} has the abstract type question, which takes no answer");
            let help = "give the Questionnaire's item the type of its answer";
            return context.report(at_link_id(&TYPE, node, message).help(help));
        }
        "group" if has_answer => "is a group, which has items but no answer",
        // A required group with nothing in it has been reported as such.
        "group" if !has_items && item.is_required() => return,
        "group" if !has_items && is_enabled(context, response, item, node) != Ok(true) => return,
        "group" => return check(context, response, node, Some(item)),
        _ if has_items => "is a question, so the items below it go in its answer",
        _ => {
            for answer in node.all("answer").filter(|it| !it.is_broken()) {
                check_answer(context, response, item, answer);
                check(context, response, answer, Some(item));
            }
            return;
        }
    };
    context.report(at_link_id(&PLACE, node, format!("{name} {misuse}")).aspect("nesting"));
}

/// The specification only advises this, since a Questionnaire's wording may be mended later.
fn check_wording(item: &Item, node: Node) -> Option<Finding> {
    let holder = node.child("text")?;
    let asked = item.raw.value_of("text");
    if Some(holder.text()?) == asked {
        return None;
    }
    let message = format!("the text of {} is not the Questionnaire's", quote(item.link_id));
    let help = asked.map(|text| format!("the Questionnaire says {}", quote(text)));
    Some(Finding::new(&WORDING, holder, message).maybe_help(help).error_to_hl7(true))
}

fn check_answer<'f, 'a>(
    context: &mut Context<'_, 'a>,
    response: &'f Response<'f, 'a>,
    question: &'f Item<'f>,
    holder: Node<'a>,
) {
    let node = holder.child("value").filter(|it| !it.is_broken() && !it.is_empty());
    let value = holder.content().and_then(|raw| TypedValue::of(raw, "value"));
    let Some((node, value)) = node.zip(value) else { return };
    let answer = Answer { response, question, node, value };
    if !question.takes(value.suffix)
        && let Some(wanted) = question.answer_type()
    {
        let predicate = format!("must be a value{wanted}, not a value{}", value.suffix);
        return context.report(answer.finding(&TYPE, predicate).at(node.key_span()));
    }
    options::check(context, &answer);
    range::check(context, &answer);
    match value.suffix {
        "String" | "Uri" => text::check(context, &answer),
        "Quantity" => options::check_unit(context, &answer),
        "Attachment" => attachment::check(context, &answer),
        "Reference" => reference::check(context, &answer),
        _ => {}
    }
}

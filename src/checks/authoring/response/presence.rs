//! Whether an item may be answered, must be answered, and is answered as often as it should be.

use super::answer::{Response, at_link_id};
use super::enablement::is_enabled;
use crate::checks::authoring::shared::questionnaire::Item;
use crate::checks::context::Context;
use crate::diagnostic::{Finding, declare_findings};
use crate::element::Node;
use crate::wording::{self, quote};

declare_findings! {
    /// A required question has no answer.
    ///
    /// A required group needs an answer to at least one question within it. Until the status is
    /// `completed` or `amended`, this is a warning. See
    /// <https://hl7.org/fhir/R5/questionnaire-definitions.html#Questionnaire.item.required>.
    REQUIRED = "answer/required", Error {
        example: example_response!(
            r#"{"linkId": "a", "type": "integer", "required": true}"#,
            r#"{"linkId": "a"}"#
        ),
        correction: (r#"{"linkId": "a"}"#, r#"{"linkId": "a", "answer": [{"valueInteger": 70}]}"#),
    }

    /// A question is answered although the other answers switch it off.
    ///
    /// Until the status is `completed` or `amended`, this is a warning. See
    /// <https://hl7.org/fhir/R5/questionnaire-definitions.html#Questionnaire.item.enableWhen>.
    DISABLED = "answer/disabled", Error {
        example: example_response!(
            r#"{"linkId": "a", "type": "boolean"}, {"linkId": "b", "type": "text",
   "enableWhen": [{"question": "a", "operator": "=", "answerBoolean": true}]}"#,
            r#"{"linkId": "a", "answer": [{"valueBoolean": false}]},
  {"linkId": "b", "answer": [{"valueString": "Twice"}]}"#
        ),
        correction: ("false", "true"),
    }

    /// An item has more or fewer answers than its Questionnaire allows.
    ///
    /// Only an item with `repeats` takes several. The extensions `questionnaire-minOccurs` and
    /// `questionnaire-maxOccurs` set the numbers, and the minimum holds once the item is in the
    /// response. See
    /// <https://hl7.org/fhir/R5/questionnaire-definitions.html#Questionnaire.item.repeats>.
    COUNT = "answer/count", Error {
        example: example_response!(
            r#"{"linkId": "a", "type": "integer"}"#,
            r#"{"linkId": "a", "answer": [{"valueInteger": 1}, {"valueInteger": 2}]}"#
        ),
        correction: (r#", {"valueInteger": 2}"#, ""),
    }

    /// The answers to one question are spread over several items.
    ///
    /// Only a group repeats as items. A question that repeats has one item with several answers.
    /// See <https://hl7.org/fhir/R5/questionnaire-definitions.html#Questionnaire.item.repeats>.
    SPLIT = "answer/split", Error {
        example: example_response!(
            r#"{"linkId": "a", "type": "integer", "repeats": true}"#,
            r#"{"linkId": "a", "answer": [{"valueInteger": 1}]}, {"linkId": "a", "answer": [{"valueInteger": 2}]}"#
        ),
        correction: (r#"1}]}, {"linkId": "a", "answer": [{"#, "1}, {"),
    }
}

/// `nodes` are the items that `holder` has for `item`.
pub fn check<'a>(
    context: &mut Context<'_, 'a>,
    response: &Response<'_, 'a>,
    holder: Node<'a>,
    item: &Item,
    nodes: &[Node<'a>],
) {
    let is_filled = |node: &Node| node.child("answer").or(node.child("item")).is_some();
    let filled: Vec<Node> = nodes.iter().copied().filter(is_filled).collect();
    let needs_answer = item.is_required() && item.kind != "display";
    let has_minimum = !nodes.is_empty() && item.count("questionnaire-minOccurs") > Some(0);
    if filled.is_empty() && !needs_answer && !has_minimum {
        return;
    }
    let name = quote(item.link_id);
    let place = nodes.first().copied().unwrap_or(holder);
    match is_enabled(context, response, item, holder) {
        Ok(true) if needs_answer && is_unanswered(context, response, item, &filled) => {
            let within = if filled.is_empty() { "" } else { "a question of " };
            let message = format!("the Questionnaire requires an answer to {within}{name}");
            let finding = at_link_id(&REQUIRED, place, message).aspect(item.link_id);
            let help = item.raw.value_of("text").map(|text| format!("it asks {}", quote(text)));
            return context.report(response.once_complete(finding.maybe_help(help)));
        }
        Ok(true) => {}
        Ok(false) => {
            for &node in &filled {
                let message = format!("{name} is answered, but the other answers switch it off");
                let help = "remove it, or correct the answer that its enableWhen looks at";
                let finding = at_link_id(&DISABLED, node, message).help(help);
                context.report(response.once_complete(finding).error_to_hl7(true));
            }
            if filled.is_empty() {
                return;
            }
        }
        Err(doubt) => {
            context.report(Finding::not_checked(
                place,
                &format!("whether {name} is to be answered"),
                doubt,
            ));
            if filled.is_empty() {
                return;
            }
        }
    }
    let finding = check_count(response, item, place, &filled);
    context.findings.extend(finding.or_else(|| check_split(response, holder, item, &filled)));
}

/// A group is answered once any question within it is.
fn is_unanswered<'a>(
    context: &Context<'_, 'a>,
    response: &Response<'_, 'a>,
    item: &Item,
    filled: &[Node<'a>],
) -> bool {
    let Some(&first) = filled.first() else { return true };
    let has_answer = |node: &Node| node.descendants().any(|it| it.name() == "answer");
    if !item.is_group() || filled.iter().any(has_answer) {
        return false;
    }
    let questionnaire = response.questionnaire;
    // A required item within the group is reported, and says more.
    let is_demanded = |child: &Item| {
        child.is_required()
            && child.kind != "display"
            && is_enabled(context, response, child, first) != Ok(false)
    };
    let mut inner = questionnaire.items()[item.index + 1..]
        .iter()
        .take_while(|it| questionnaire.encloses(item, it));
    inner.any(|it| it.answer_type().is_some())
        && !questionnaire.children(Some(item)).any(is_demanded)
}

/// A group repeats as items, and a question as answers.
fn check_count(response: &Response, item: &Item, place: Node, filled: &[Node]) -> Option<Finding> {
    let (count, noun) = if item.is_group() {
        (filled.len(), "repetition")
    } else {
        (filled.iter().map(|it| it.all("answer").len()).sum(), "answer")
    };
    let most = if item.repeats() { item.count("questionnaire-maxOccurs") } else { Some(1) };
    let message = |demand: String| {
        let (name, count) = (quote(item.link_id), wording::count(count, noun));
        format!("{name} has {count}, but the Questionnaire {demand}")
    };
    match (item.count("questionnaire-minOccurs"), most) {
        (_, Some(most)) if count > most => {
            Some(at_link_id(&COUNT, *filled.last()?, message(format!("allows at most {most}"))))
        }
        (Some(least), _) if count < least => {
            let first = filled.first().copied().unwrap_or(place);
            let finding = at_link_id(&COUNT, first, message(format!("requires at least {least}")));
            Some(response.once_complete(finding).error_to_hl7(true))
        }
        _ => None,
    }
}

/// The answers to one question go in one item.
fn check_split(response: &Response, holder: Node, item: &Item, filled: &[Node]) -> Option<Finding> {
    let second = *filled.iter().filter(|it| it.child("answer").is_some()).nth(1)?;
    // From R5 on an invariant says so, but it overlooks the two outermost levels.
    let is_deep = holder.lineage().take(2).all(|it| it != response.node);
    if item.is_group() || is_deep && !holder.tree.release.predates_r5() {
        return None;
    }
    let message = format!("the answers to {} are spread over several items", quote(item.link_id));
    Some(
        at_link_id(&SPLIT, second, message).help("put all of them in the answer list of the first"),
    )
}

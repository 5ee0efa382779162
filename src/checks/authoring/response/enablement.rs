//! Whether the other answers switch an item on.

use std::cmp::Ordering;

use super::answer::Response;
use crate::checks::authoring::shared::questionnaire::Item;
use crate::checks::authoring::shared::typed_value::TypedValue;
use crate::checks::context::Context;
use crate::document::Raw;
use crate::element::Node;
use crate::fhirpath::Doubt;
use crate::wording::quote;

/// The extension of HL7's guide to Structured Data Capture, and its forerunner, which holds a string.
const EXPRESSION_EXTENSIONS: [&str; 2] = [
    "http://hl7.org/fhir/uv/sdc/StructureDefinition/sdc-questionnaire-enableWhenExpression",
    "http://phr.kanta.fi/StructureDefinition/fiphr-ext-questionnaire-enablewhen",
];

/// `holder` is where the item is, or would be, in the response.
pub fn is_enabled<'a>(
    context: &Context<'_, 'a>,
    response: &Response<'_, 'a>,
    item: &Item,
    holder: Node<'a>,
) -> Result<bool, Doubt> {
    let has_expression =
        |it: &Raw| it.value_of("url").is_some_and(|url| EXPRESSION_EXTENSIONS.contains(&url));
    let extension = item.raw.all("extension").find(has_expression);
    if let Some(expression) = extension.and_then(|it| TypedValue::of(it, "value")) {
        return evaluate(context, expression.fhirpath()?, response.node);
    }
    let outcomes: Vec<Result<bool, Doubt>> =
        item.raw.all("enableWhen").map(|it| holds(response, it, holder)).collect();
    // One condition settles "any" by holding, and "all" by failing.
    let decisive = item.raw.value_of("enableBehavior") == Some("any") && !outcomes.is_empty();
    if outcomes.contains(&Ok(decisive)) {
        return Ok(decisive);
    }
    outcomes.into_iter().find(Result::is_err).unwrap_or(Ok(!decisive))
}

fn evaluate<'a>(context: &Context<'_, 'a>, text: &str, response: Node<'a>) -> Result<bool, Doubt> {
    // Anything else starts from the item, which a response that leaves it out does not have.
    if !["%resource", "%rootResource", "QuestionnaireResponse"].iter().any(|it| text.contains(it)) {
        return Err(Doubt::Other("its expression does not start from the response".to_owned()));
    }
    Ok(context.evaluate_test(text, response)? == Some(true))
}

fn holds<'a>(response: &Response<'_, 'a>, condition: Raw, holder: Node<'a>) -> Result<bool, Doubt> {
    let link_id = condition.value_of("question").unwrap_or_default();
    let undecided = |why: &str| Doubt::Other(format!("its condition on {} {why}", quote(link_id)));
    let question =
        response.questionnaire.find(link_id).ok_or_else(|| undecided("names no item"))?;
    let wanted = TypedValue::of(condition, "answer").ok_or_else(|| undecided("has no answer"))?;
    let answers = response.answers_to(question, holder);
    let equal = answers.iter().filter(|it| it.is_same_as(wanted)).count();
    let is_met: fn(Ordering) -> bool = match condition.value_of("operator").unwrap_or_default() {
        "exists" => return Ok(answers.is_empty() != (wanted.text() == Some("true"))),
        "=" => return Ok(equal > 0),
        // The specification wants no answer to be equal, and HL7's validator one to be unequal.
        "!=" if (equal < answers.len()) == (equal == 0) => return Ok(equal == 0),
        "!=" => return Err(undecided("can be read two ways, unless that has one answer")),
        ">" => Ordering::is_gt,
        ">=" => Ordering::is_ge,
        "<" => Ordering::is_lt,
        "<=" => Ordering::is_le,
        _ => return Err(undecided("has no known operator")),
    };
    let orders: Vec<Option<Ordering>> = answers.iter().map(|it| it.order(wanted)).collect();
    if orders.iter().flatten().any(|&order| is_met(order)) {
        return Ok(true);
    }
    if orders.contains(&None) {
        Err(undecided("compares values that have no order"))
    } else {
        Ok(false)
    }
}

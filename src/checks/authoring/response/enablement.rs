//! Whether the other answers switch an item on.

use std::cmp::Ordering;

use super::expression;
use super::filling::Filling;
use crate::checks::authoring::form::{Datum, Item};
use crate::document::Raw;
use crate::element::Node;
use crate::fhirpath::Doubt;
use crate::wording::quote;

/// `holder` is where the item is, or would be, in the response.
pub fn is_enabled<'a>(
    filling: &Filling<'_, 'a>,
    item: &Item,
    holder: Node<'a>,
) -> Result<bool, Doubt> {
    if let Some(outcome) = expression::is_enabled(item, filling.response) {
        return outcome;
    }
    let outcomes: Vec<Result<bool, Doubt>> =
        item.raw.all("enableWhen").map(|it| holds(filling, it, holder)).collect();
    // One condition settles "any" by holding, and "all" by failing.
    let decisive = item.raw.value_of("enableBehavior") == Some("any") && !outcomes.is_empty();
    if outcomes.contains(&Ok(decisive)) {
        return Ok(decisive);
    }
    outcomes.into_iter().find(Result::is_err).unwrap_or(Ok(!decisive))
}

fn holds<'a>(filling: &Filling<'_, 'a>, condition: Raw, holder: Node<'a>) -> Result<bool, Doubt> {
    let link_id = condition.value_of("question").unwrap_or_default();
    let undecided = |why: &str| Doubt::Other(format!("its condition on {} {why}", quote(link_id)));
    let question = filling.form.find(link_id).ok_or_else(|| undecided("names no item"))?;
    let wanted = Datum::of(condition, "answer").ok_or_else(|| undecided("has no answer"))?;
    let answers = filling.answers_to(question, holder);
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
    match orders.iter().flatten().any(|&order| is_met(order)) {
        false if orders.contains(&None) => Err(undecided("compares values that have no order")),
        is_met => Ok(is_met),
    }
}

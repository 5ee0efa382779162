//! Equality, equivalence and order.

use std::cmp::Ordering;

use super::error::Result;
use super::{Collection, Error, Evaluator, Number, Quantity, TemporalKind, Value};
use crate::element::{Node, Run};

/// `None` where it cannot be told.
pub fn equal<'a>(left: &Value<'a>, right: &Value<'a>) -> Result<Option<bool>> {
    if let (Some(left), Some(right)) = (left.as_str(), right.as_str()) {
        return Ok(Some(left == right));
    }
    let (Some(left), Some(right)) = (left.to_system()?, right.to_system()?) else {
        return Ok(None);
    };
    Ok(match (&left, &right) {
        (Value::Node(left), Value::Node(right)) => {
            Some(left == right || same_children(*left, *right))
        }
        (Value::Boolean(left), Value::Boolean(right)) => Some(left == right),
        (Value::Type(left_space, left), Value::Type(right_space, right)) => {
            Some((left_space, left) == (right_space, right))
        }
        _ => match order(&left, &right) {
            Ok(order) => order.map(Ordering::is_eq),
            Err(_) => Some(false),
        },
    })
}

pub fn equal_collections<'a>(
    evaluator: &Evaluator<'_, 'a>,
    left: &Collection<'a>,
    right: &Collection<'a>,
) -> Result<Option<bool>> {
    if left.is_empty() || right.is_empty() {
        return Ok(None);
    }
    let mut all_equal = Some(left.len() == right.len());
    for (left, right) in left.iter().zip(right.iter()) {
        if all_equal == Some(false) {
            break;
        }
        evaluator.spend_on_comparing(&left, &right)?;
        all_equal = equal(&left, &right)?
            .and_then(|is_equal| if is_equal { all_equal } else { Some(false) });
    }
    Ok(all_equal)
}

fn same_children<'a>(left: Node<'a>, right: Node<'a>) -> bool {
    let counterpart = |run: Run<'a>| run.first().map(|first| right.all(first.name()));
    left.shape().type_name() == right.shape().type_name()
        && left.children().len() == right.children().len()
        && left.runs().all(|run| {
            counterpart(run).is_some_and(|other| run.len() == other.len() && same_items(run, other))
        })
}

fn same_items<'a>(left: Run<'a>, right: Run<'a>) -> bool {
    left.zip(right).all(|(left, right)| match equal(&Value::Node(left), &Value::Node(right)) {
        Ok(Some(is_equal)) => is_equal,
        _ => left.text() == right.text() && same_children(left, right),
    })
}

/// In any order.
pub fn equivalent_collections<'a>(
    evaluator: &Evaluator<'_, 'a>,
    left: &Collection<'a>,
    right: &Collection<'a>,
) -> Result<bool> {
    if left.len() != right.len() {
        return Ok(false);
    }
    evaluator.spend(right.len())?;
    let mut unmatched: Vec<Value> = right.iter().rev().collect();
    for item in left.iter() {
        let mut matches = unmatched
            .iter()
            .enumerate()
            .rev()
            .map(|(at, other)| Ok(equivalent(evaluator, &item, other)?.then_some(at)));
        match matches.find_map(Result::transpose).transpose()? {
            Some(at) => drop(unmatched.remove(at)),
            None => return Ok(false),
        }
    }
    Ok(true)
}

fn equivalent<'a>(
    evaluator: &Evaluator<'_, 'a>,
    left: &Value<'a>,
    right: &Value<'a>,
) -> Result<bool> {
    fn plain(text: &str) -> impl Iterator<Item = char> {
        text.chars().map(|c| if c.is_whitespace() { ' ' } else { c }).flat_map(char::to_lowercase)
    }
    evaluator.spend_on_comparing(left, right)?;
    let (left, right) = match (left.to_system()?, right.to_system()?) {
        (Some(left), Some(right)) => (left, right),
        (left, right) => return Ok(left.is_none() && right.is_none()),
    };
    Ok(match (&left, &right) {
        (Value::String(left), Value::String(right)) => plain(left).eq(plain(right)),
        (Value::Node(left), Value::Node(right)) => equivalent_elements(evaluator, *left, *right)?,
        _ => match left.as_quantity().zip(right.as_quantity()) {
            Some((left, right)) => equivalent_quantities(&left, &right).unwrap_or(false),
            None => equal(&left, &right)? == Some(true),
        },
    })
}

/// As FHIR has it, an `id` plays no part.
fn equivalent_elements<'a>(
    evaluator: &Evaluator<'_, 'a>,
    left: Node<'a>,
    right: Node<'a>,
) -> Result<bool> {
    let counts = |child: &Node| child.name() != "id";
    let size = |node: Node<'a>| node.children().filter(counts).count();
    evaluator.spend(left.children().len() + right.children().len())?;
    if left.shape().type_name() != right.shape().type_name() || size(left) != size(right) {
        return Ok(false);
    }
    for run in left.runs() {
        let Some(first) = run.first().filter(counts) else { continue };
        let [own, other] = [run, right.all(first.name())].map(Collection::Nodes);
        if !equivalent_collections(evaluator, &own, &other)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Equal in the larger unit, at the precision of the less precise.
fn equivalent_quantities(left: &Quantity, right: &Quantity) -> Option<bool> {
    let left_is_larger = left.with_value(Number::ONE).value_in(right, true)? > Number::ONE;
    let (larger, smaller) = if left_is_larger { (left, right) } else { (right, left) };
    let values = [larger.value, smaller.value_in(larger, true)?];
    let places = values.iter().map(|value| value.trimmed().places()).min()?;
    let places = u32::try_from(places).ok()?;
    let [left, right] = values.map(|value| value.round(places));
    Some(left == right)
}

/// Orders two FHIRPath values. `None` where it cannot be told; an error for types that have no order.
pub fn order(left: &Value, right: &Value) -> Result<Option<Ordering>> {
    if let Some((left, right)) = left.as_number().zip(right.as_number()) {
        return Ok(Some(left.cmp(&right)));
    }
    let is_time = |kind| kind == TemporalKind::Time;
    let lacks_value = |value: &Value| {
        value.as_node().is_some_and(|node| node.role() == crate::definitions::Role::Quantity)
    };
    match (left, right) {
        (Value::String(left), Value::String(right)) => Ok(Some(str::cmp(left, right))),
        (Value::Temporal(left), Value::Temporal(right))
            if is_time(left.kind) == is_time(right.kind) =>
        {
            Ok(left.compare(*right))
        }
        _ if lacks_value(left) || lacks_value(right) => Ok(None),
        _ => match left.as_quantity().zip(right.as_quantity()) {
            Some((left, right)) => {
                Ok(left.value_in(&right, false).map(|value| value.cmp(&right.value)))
            }
            None => Err(Error::evaluation(format!(
                "cannot compare {} with {}",
                left.type_name(),
                right.type_name()
            ))),
        },
    }
}

//! Equality and order.

use std::cmp::Ordering;

use super::{TemporalKind, Value};
use crate::definitions::Role;
use crate::fhirpath::error::{Error, Result};

/// `None` where it cannot be told.
pub fn equal<'a>(left: &Value<'a>, right: &Value<'a>) -> Result<Option<bool>> {
    if let (Some(left), Some(right)) = (left.as_str(), right.as_str()) {
        return Ok(Some(left == right));
    }
    let (Some(left), Some(right)) = (left.to_system()?, right.to_system()?) else {
        return Ok(None);
    };
    Ok(match (&left, &right) {
        (Value::Node(left), Value::Node(right)) if left == right => Some(true),
        (Value::Node(_) | Value::Instance(_), Value::Node(_) | Value::Instance(_)) => {
            Some(same_children(&left, &right))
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

fn same_children<'a>(left: &Value<'a>, right: &Value<'a>) -> bool {
    let has_same_items = |name: &str| {
        let mut others = right.named(name);
        left.named(name).all(|own| others.next().is_some_and(|other| same_item(&own, &other)))
            && others.next().is_none()
    };
    left.type_name() == right.type_name()
        && left.field_names().count() == right.field_names().count()
        && left.field_names().all(has_same_items)
}

fn same_item<'a>(left: &Value<'a>, right: &Value<'a>) -> bool {
    let written = |item: &Value<'a>| item.has_value().then(|| item.to_string());
    match equal(left, right) {
        Ok(Some(is_equal)) => is_equal,
        _ => written(left) == written(right) && same_children(left, right),
    }
}

/// Orders two FHIRPath values. `None` where it cannot be told; an error for types that have no order.
pub fn order(left: &Value, right: &Value) -> Result<Option<Ordering>> {
    if let Some((left, right)) = left.as_number().zip(right.as_number()) {
        return Ok(Some(left.cmp(&right)));
    }
    let is_time = |kind| kind == TemporalKind::Time;
    let lacks_value = |value: &Value| value.has_role(Role::Quantity);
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

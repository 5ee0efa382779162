//! `sort`.

use std::cmp::Ordering;

use super::call::Call;
use super::signature::{Function, Parameter, Returns};
use super::site::{Detail, Direction};
use crate::fhirpath::error::Result;
use crate::fhirpath::value::{Collection, Value, compare};

pub const FUNCTIONS: &[Function] =
    &[Function::new("sort", Returns::Sorted, sort).takes(&[Parameter::Several]).optional()];

type Key<'a> = Option<Value<'a>>;

fn sort<'a>(call: &Call<'_, 'a>) -> Result<Collection<'a>> {
    let directions = match &call.site.detail {
        Detail::Directions(directions) if !directions.is_empty() => &directions[..],
        _ => &[Direction::Ascending],
    };
    let mut rows = Vec::new();
    for (index, item) in call.input.iter().enumerate() {
        rows.push((keys(call, index, &item)?, item));
    }
    let sorted = merge_sort(rows, &|(left, _), (right, _)| {
        for ((left, right), &direction) in left.iter().zip(right).zip(directions) {
            let order = order(call, left, right, direction)?;
            if order.is_ne() {
                return Ok(order);
            }
        }
        Ok(Ordering::Equal)
    })?;
    Ok(sorted.into_iter().map(|(_, item)| item).collect())
}

/// Without arguments, an item is its own key.
fn keys<'a>(call: &Call<'_, 'a>, index: usize, item: &Value<'a>) -> Result<Vec<Key<'a>>> {
    let key = |argument| call.project(argument, index, item.clone())?.system_value();
    let keys = match call.site.argument_count {
        0 => vec![item.to_system()?],
        count => (0..count).map(key).collect::<Result<_>>()?,
    };
    keys.iter().flatten().try_for_each(|key| call.budget().spend_on_reading(key))?;
    Ok(keys)
}

/// An empty key is less than any other.
fn order<'a>(
    call: &Call<'_, 'a>,
    left: &Key<'a>,
    right: &Key<'a>,
    direction: Direction,
) -> Result<Ordering> {
    let (order, is_reversed) = match (left, right) {
        (Some(left), Some(right)) => {
            call.budget().spend_on_comparing(left, right)?;
            (
                compare::order(left, right)?.unwrap_or(Ordering::Equal),
                direction != Direction::Ascending,
            )
        }
        _ => (left.is_some().cmp(&right.is_some()), direction == Direction::Descending),
    };
    Ok(if is_reversed { order.reverse() } else { order })
}

/// The standard sort may panic where the order is not total, and partial dates have no such order.
fn merge_sort<T>(mut items: Vec<T>, order: &impl Fn(&T, &T) -> Result<Ordering>) -> Result<Vec<T>> {
    if items.len() < 2 {
        return Ok(items);
    }
    let mut right = merge_sort(items.split_off(items.len() / 2), order)?.into_iter().peekable();
    let mut merged = Vec::new();
    for left in merge_sort(items, order)? {
        while right.peek().map(|next| order(next, &left)).transpose()? == Some(Ordering::Less) {
            merged.extend(right.next());
        }
        merged.push(left);
    }
    merged.extend(right);
    Ok(merged)
}

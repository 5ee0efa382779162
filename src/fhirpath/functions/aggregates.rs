//! `sum`, `avg`, `min` and `max`. Items that cannot be added or compared give an empty result.

use std::cmp::Ordering;

use super::call::Call;
use super::signature::{AMOUNT, Function, Returns};
use crate::definitions::Role;
use crate::fhirpath::error::Result;
use crate::fhirpath::operator::Operator;
use crate::fhirpath::value::{Collection, Value, arithmetic, compare};

const ORDERED: &[&str] =
    &["Integer", "Long", "Decimal", "Quantity", "Date", "DateTime", "Time", "String"];

pub const FUNCTIONS: &[Function] = &[
    Function::new("sum", Returns::Unknown, |call| Ok(sum(values(call, AMOUNT)?)?.into()))
        .on(AMOUNT),
    Function::new("avg", Returns::Unknown, average).on(AMOUNT),
    Function::new("min", Returns::Unknown, |call| extreme(call, Ordering::Less)).on(ORDERED),
    Function::new("max", Returns::Unknown, |call| extreme(call, Ordering::Greater)).on(ORDERED),
];

/// The values of the items that have one. Numbers may be mixed, but not with quantities.
fn values<'a>(call: &Call<'_, 'a>, types: &[&str]) -> Result<Vec<Value<'a>>> {
    let mut values: Vec<Value<'a>> = Vec::new();
    for item in call.input.iter() {
        call.budget().spend_on_reading(&item)?;
        let Some(value) = item.to_system()?.filter(|it| !it.has_role(Role::Quantity)) else {
            continue;
        };
        if !types.contains(&value.type_name()) {
            return Err(call.mismatch(&crate::wording::list(types, "or"), &value));
        }
        let is_number = |value: &Value| value.as_number().is_some();
        if let Some(first) = values.first().filter(|first| is_number(first) != is_number(&value)) {
            return Err(call.mismatch(&format!("each item to be a {}", first.type_name()), &value));
        }
        values.push(value);
    }
    Ok(values)
}

fn sum(values: Vec<Value<'_>>) -> Result<Option<Value<'_>>> {
    let mut values = values.into_iter();
    let mut total = values.next();
    for value in values {
        let Some(so_far) = total else { break };
        total = arithmetic::apply(Operator::Add, &so_far, &value)?;
    }
    Ok(total)
}

fn average<'a>(call: &Call<'_, 'a>) -> Result<Collection<'a>> {
    // As decimals, whole numbers cannot overflow on the way.
    let widen = |value: Value<'a>| value.as_number().map_or(value, Value::Decimal);
    let values: Vec<Value> = values(call, AMOUNT)?.into_iter().map(widen).collect();
    let count = Value::count(values.len());
    let Some(total) = sum(values)? else { return Ok(Collection::Empty) };
    Ok(arithmetic::apply(Operator::Divide, &total, &count)?.into())
}

fn extreme<'a>(call: &Call<'_, 'a>, wanted: Ordering) -> Result<Collection<'a>> {
    let values = values(call, ORDERED)?;
    let Some(mut best) = values.first() else { return Ok(Collection::Empty) };
    for value in &values {
        if compare::order(value, best)? == Some(wanted) {
            best = value;
        }
    }
    // Two partial dates that have no order do no harm if a third is beyond both.
    for value in &values {
        if compare::order(value, best)?.is_none() {
            return Ok(Collection::Empty);
        }
    }
    Ok(Collection::One(best.clone()))
}

//! Functions that evaluate an argument for each item, and those that walk the tree.

use std::cmp::Ordering;

use super::{Call, Function, Parameter, Returns};
use crate::element::{Node, Run};
use crate::fhirpath::ast::{Expr, ExprKind};
use crate::fhirpath::error::Result;
use crate::fhirpath::set::ValueSet;
use crate::fhirpath::{Collection, Scope, Value, compare};

pub const FUNCTIONS: &[Function] = &[
    Function::new("where", Returns::Input, filter).takes(&[Parameter::Each]),
    Function::new("select", Returns::Argument, |call| select(call, 0)).takes(&[Parameter::Each]),
    Function::new("repeat", Returns::Unknown, repeat).takes(&[Parameter::Repeated]),
    Function::new("aggregate", Returns::Unknown, aggregate)
        .takes(&[Parameter::Each, Parameter::Any])
        .optional(),
    Function::new("sort", Returns::Sorted, sort).takes(&[Parameter::Keys]).optional(),
    Function::new("iif", Returns::Branches, iif)
        .takes(&[Parameter::Condition, Parameter::Each, Parameter::Each])
        .optional(),
    Function::new("trace", Returns::Input, trace)
        .takes(&[Parameter::String, Parameter::Each])
        .optional(),
    Function::new("children", Returns::Unordered, |call| below(call, Node::children)),
    Function::new("descendants", Returns::Unordered, |call| below(call, Node::descendants)),
];

fn filter<'a>(call: &Call<'_, 'a>) -> Result<Collection<'a>> {
    let mut output = Collection::Empty;
    for (index, item) in call.input.iter().enumerate() {
        if call.test(index, &item)? {
            output.push(item);
        }
    }
    Ok(output)
}

fn select<'a>(call: &Call<'_, 'a>, argument: usize) -> Result<Collection<'a>> {
    let Some(projection) = call.expression(argument) else { return Ok(call.input.clone()) };
    let mut output = Collection::Empty;
    for (index, item) in call.input.iter().enumerate() {
        output.append(call.project(projection, index, item)?);
    }
    Ok(output)
}

fn repeat<'a>(call: &Call<'_, 'a>) -> Result<Collection<'a>> {
    let (mut seen, mut output) = (ValueSet::default(), Collection::Empty);
    let Some(projection) = call.expression(0) else { return Ok(output) };
    let mut index = 0;
    while let Some(item) = call.input.get(index).or_else(|| output.get(index - call.input.len())) {
        for found in call.project(projection, index, item)?.iter() {
            if seen.insert(call.evaluator, &found)? {
                output.push(found);
            }
        }
        index += 1;
    }
    Ok(output)
}

fn aggregate<'a>(call: &Call<'_, 'a>) -> Result<Collection<'a>> {
    let mut total = call.argument(1)?.into_shared();
    let Some(step) = call.expression(0) else { return Ok(total) };
    for (index, item) in call.input.iter().enumerate() {
        let next = call.with_item(index, item, |scope| {
            call.evaluator.evaluate(step, &Scope { total: Some(&total), ..*scope })
        })?;
        call.evaluator.spend(next.len())?;
        total = next.into_shared();
    }
    Ok(total)
}

/// A key with a leading minus sorts downward. An item without a key sorts last, or then first.
fn sort<'a>(call: &Call<'_, 'a>) -> Result<Collection<'a>> {
    let direction = |key: &'a Expr| match &key.kind {
        ExprKind::Negate(inner) => (&**inner, true),
        _ => (key, false),
    };
    let keys: Vec<(&Expr, bool)> = call.invocation.arguments.iter().map(direction).collect();
    let mut rows = Vec::new();
    for (index, item) in call.input.iter().enumerate() {
        let values =
            keys.iter().map(|(key, _)| call.project(key, index, item.clone())?.system_value());
        let values = if keys.is_empty() {
            vec![item.to_system()?]
        } else {
            values.collect::<Result<_>>()?
        };
        values.iter().flatten().try_for_each(|value| call.evaluator.spend_on_reading(value))?;
        rows.push((values, item));
    }
    let order = |left: &[Option<Value<'a>>], right: &[Option<Value<'a>>]| {
        for (at, pair) in left.iter().zip(right).enumerate() {
            let order = match pair {
                (Some(left), Some(right)) => {
                    call.evaluator.spend_on_comparing(left, right)?;
                    compare::order(left, right)?.unwrap_or(Ordering::Equal)
                }
                (left, right) => left.is_none().cmp(&right.is_none()),
            };
            if order.is_ne() {
                return Ok(if keys.get(at).is_some_and(|key| key.1) {
                    order.reverse()
                } else {
                    order
                });
            }
        }
        Ok(Ordering::Equal)
    };
    let sorted = merge_sort(rows, &|left, right| order(&left.0, &right.0))?;
    Ok(sorted.into_iter().map(|(_, item)| item).collect())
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

fn iif<'a>(call: &Call<'_, 'a>) -> Result<Collection<'a>> {
    call.input.single()?;
    let scope = Scope { this: call.input, ..*call.scope };
    let condition =
        call.expression(0).map_or(Ok(None), |condition| call.evaluator.truth(condition, &scope))?;
    let branch = call.expression(if condition == Some(true) { 1 } else { 2 });
    branch.map_or(Ok(Collection::Empty), |branch| call.evaluator.evaluate(branch, &scope))
}

fn trace<'a>(call: &Call<'_, 'a>) -> Result<Collection<'a>> {
    if call.evaluator.host.shows_traces() {
        let label = call.string_argument(0)?;
        let shown = select(call, 1)?;
        shown.iter().try_for_each(|item| call.evaluator.spend_on_reading(&item))?;
        call.evaluator.host.trace(label.as_deref().unwrap_or_default(), &shown);
    }
    if let Collection::Many(items) = call.input {
        call.evaluator.spend(items.len())?;
    }
    Ok(call.input.clone())
}

#[inline]
fn below<'a>(call: &Call<'_, 'a>, reach: impl Fn(Node<'a>) -> Run<'a>) -> Result<Collection<'a>> {
    if let Collection::One(Value::Node(node)) = call.input {
        return Ok(Collection::Nodes(reach(*node)));
    }
    let mut output = Collection::Empty;
    for run in call.input.nodes().map(reach) {
        call.evaluator.spend(1 + run.len())?;
        output.append(Collection::Nodes(run));
    }
    Ok(output)
}

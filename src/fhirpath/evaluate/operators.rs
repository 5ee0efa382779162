//! The operators, applied to operands that have been evaluated.

use rustc_hash::FxHashSet;

use crate::fhirpath::error::{Error, Result};
use crate::fhirpath::operator::Operator;
use crate::fhirpath::value::{Budget, Collection, Value, arithmetic, compare, equivalence};

/// Any operator but the logical ones, which may not need their right side.
#[inline]
pub fn binary<'a>(
    budget: &Budget<'a>,
    operator: Operator,
    left: &Collection<'a>,
    right: &Collection<'a>,
) -> Result<Collection<'a>> {
    Ok(match operator {
        Operator::Equal => equal(budget, left, right)?.into(),
        Operator::NotEqual => equal(budget, left, right)?.map(|is_equal| !is_equal).into(),
        Operator::Equivalent => equivalent(budget, left, right)?.into(),
        Operator::NotEquivalent => (!equivalent(budget, left, right)?).into(),
        Operator::In => membership(budget, left, right)?.into(),
        Operator::Contains => membership(budget, right, left)?.into(),
        Operator::Union => Collection::distinct(budget, left.iter().chain(right.iter()))?,
        Operator::Concatenate => concatenate(budget, [left, right])?,
        _ => match left.system_value()?.zip(right.system_value()?) {
            Some((left, right)) => on_values(budget, operator, &left, &right)?,
            None => Collection::Empty,
        },
    })
}

fn equal<'a>(
    budget: &Budget<'a>,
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
        budget.spend_on_comparing(&left, &right)?;
        all_equal = compare::equal(&left, &right)?
            .and_then(|is_equal| if is_equal { all_equal } else { Some(false) });
    }
    Ok(all_equal)
}

fn equivalent<'a>(
    budget: &Budget<'a>,
    left: &Collection<'a>,
    right: &Collection<'a>,
) -> Result<bool> {
    let items = |side: &Collection<'a>| side.iter().collect::<Vec<_>>();
    Ok(left.len() == right.len() && equivalence::operands(budget, &items(left), &items(right))?)
}

#[inline]
fn on_values<'a>(
    budget: &Budget<'a>,
    operator: Operator,
    left: &Value<'a>,
    right: &Value<'a>,
) -> Result<Collection<'a>> {
    if !operator.is_ordering() {
        budget.spend_on_reading(left)?;
        budget.spend_on_reading(right)?;
        return Ok(arithmetic::apply(operator, left, right)?.into());
    }
    let order = if let (Value::Integer(left), Value::Integer(right)) = (left, right) {
        Some(left.cmp(right))
    } else {
        budget.spend_on_comparing(left, right)?;
        compare::order(left, right)?
    };
    Ok(order.map(|order| operator.accepts(order)).into())
}

fn membership<'a>(
    budget: &Budget<'a>,
    needle: &Collection<'a>,
    haystack: &Collection<'a>,
) -> Result<Option<bool>> {
    needle.single()?.map(|needle| haystack.contains(budget, &needle)).transpose()
}

/// `in` a list of strings.
pub fn one_of<'a>(
    budget: &Budget<'a>,
    needle: &Collection<'a>,
    strings: &FxHashSet<String>,
) -> Result<Collection<'a>> {
    let Some(needle) = needle.single()? else { return Ok(Collection::Empty) };
    let text = needle.as_str();
    budget.spend_on_text(text.map_or(0, str::len))?;
    Ok(text.is_some_and(|text| strings.contains(text)).into())
}

pub fn negate<'a>(budget: &Budget<'a>, operand: &Collection<'a>) -> Result<Collection<'a>> {
    let Some(value) = operand.system_value()? else { return Ok(Collection::Empty) };
    budget.spend_on_reading(&value)?;
    Ok(arithmetic::negate(&value)?.into())
}

fn concatenate<'a>(budget: &Budget<'a>, operands: [&Collection<'a>; 2]) -> Result<Collection<'a>> {
    let mut joined = String::new();
    for operand in operands {
        let Some(value) = operand.system_value()? else { continue };
        if value.shape().is_some() {
            return Err(Error::evaluation(format!("& joins strings, not a {}", value.type_name())));
        }
        let text = value.to_string();
        budget.spend_on_text(text.len())?;
        joined += &text;
    }
    Ok(Collection::One(joined.into()))
}

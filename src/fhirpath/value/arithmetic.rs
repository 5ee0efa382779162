//! Arithmetic on numbers, quantities and dates. Overflow and division by zero give nothing.

use super::{Number, Quantity, Temporal, TemporalKind, TimeUnit, Value};
use crate::fhirpath::error::{Error, Result};
use crate::fhirpath::operator::Operator;

pub fn apply<'a>(
    operator: Operator,
    left: &Value<'a>,
    right: &Value<'a>,
) -> Result<Option<Value<'a>>> {
    let mismatch = || {
        Error::evaluation(format!(
            "cannot apply {} to {} and {}",
            operator.symbol(),
            left.type_name(),
            right.type_name()
        ))
    };
    let is_sum = matches!(operator, Operator::Add | Operator::Subtract);
    match (left, right) {
        (Value::String(left), Value::String(right)) if operator == Operator::Add => {
            Ok(Some([&**left, &**right].concat().into()))
        }
        (Value::Temporal(start), Value::Quantity(duration)) if is_sum => {
            shift(*start, operator, duration)
        }
        (Value::Quantity(_), _) | (_, Value::Quantity(_))
            if !matches!(operator, Operator::Div | Operator::Mod) =>
        {
            let (left, right) = left.as_quantity().zip(right.as_quantity()).ok_or_else(mismatch)?;
            Ok(quantities(operator, &left, &right).map(Value::from))
        }
        _ => {
            let (first, second) = left.as_number().zip(right.as_number()).ok_or_else(mismatch)?;
            let result = numbers(operator, first, second);
            Ok(result.and_then(|number| {
                if operator == Operator::Divide {
                    Some(Value::Decimal(number))
                } else {
                    typed_like(number, left, right)
                }
            }))
        }
    }
}

/// The number as the wider of the operands' types, if that can hold it.
pub fn typed_like<'a>(number: Number, left: &Value, right: &Value) -> Option<Value<'a>> {
    match (left, right) {
        (Value::Decimal(_), _) | (_, Value::Decimal(_)) => Some(Value::Decimal(number)),
        (Value::Long(_), _) | (_, Value::Long(_)) => number.to_i64().map(Value::Long),
        _ => number.to_i64()?.try_into().ok().map(Value::Integer),
    }
}

pub fn negate<'a>(value: &Value<'a>) -> Result<Option<Value<'a>>> {
    match (value, value.as_number()) {
        (Value::Quantity(quantity), _) => {
            Ok(Some(quantity.with_value(quantity.value.negate()).into()))
        }
        (_, Some(number)) => Ok(typed_like(number.negate(), value, value)),
        _ => Err(Error::evaluation(format!("cannot negate a {}", value.type_name()))),
    }
}

fn numbers(operator: Operator, left: Number, right: Number) -> Option<Number> {
    match operator {
        Operator::Add => left.add(right),
        Operator::Subtract => left.add(right.negate()),
        Operator::Multiply => left.multiply(right),
        Operator::Divide => left.divide(right),
        Operator::Div => left.divide(right)?.to_i64().map(Number::from),
        _ => left.remainder(right),
    }
}

fn quantities(operator: Operator, left: &Quantity, right: &Quantity) -> Option<Quantity> {
    if let Operator::Multiply | Operator::Divide = operator {
        let unit =
            left.combined_unit(if operator == Operator::Multiply { '.' } else { '/' }, right)?;
        let value = numbers(operator, left.value, right.value)?;
        return Some(if unit == left.unit {
            left.with_value(value)
        } else {
            Quantity::new(value, &unit)
        });
    }
    // A sum takes the smaller of the two units.
    let unit = if left.with_value(Number::ONE).value_in(right, false)? > Number::ONE {
        right
    } else {
        left
    };
    Some(unit.with_value(numbers(
        operator,
        left.value_in(unit, false)?,
        right.value_in(unit, false)?,
    )?))
}

fn shift<'a>(
    start: Temporal,
    operator: Operator,
    duration: &Quantity,
) -> Result<Option<Value<'a>>> {
    let fits = |unit: &TimeUnit| start.kind != TemporalKind::Time || *unit >= TimeUnit::Hour;
    let unit = duration.calendar_unit().filter(fits).ok_or_else(|| {
        Error::evaluation(format!("cannot move this date or time by {duration}"))
            .with_help("use a calendar unit, such as 1 year, 2 months or 3 hours".to_owned())
    })?;
    let amount = if operator == Operator::Add { duration.value } else { duration.value.negate() };
    Ok(start.plus(amount, unit).map(Value::Temporal))
}

//! `toX()` and `convertsToX()`.

use super::call::Call;
use super::signature::{BOOLEAN, Function, Parameter, Returns};
use crate::fhirpath::error::Result;
use crate::fhirpath::value::{Collection, Number, Quantity, Temporal, TemporalKind, Value};

pub const FUNCTIONS: &[Function] = &[
    Function::new("toBoolean", BOOLEAN, |call| convert(call, |it| boolean(&it))),
    Function::new("toInteger", Returns::System("Integer"), |call| convert(call, integer)),
    Function::new("toLong", Returns::System("Long"), |call| convert(call, long)),
    Function::new("toDecimal", Returns::System("Decimal"), |call| convert(call, |it| decimal(&it))),
    Function::new("toString", Returns::System("String"), to_string),
    Function::new("toDate", Returns::System("Date"), |call| {
        convert(call, dated(call, TemporalKind::Date)?)
    })
    .takes(&[Parameter::String])
    .optional(),
    Function::new("toDateTime", Returns::System("DateTime"), |call| {
        convert(call, dated(call, TemporalKind::DateTime)?)
    })
    .takes(&[Parameter::String])
    .optional(),
    Function::new("toTime", Returns::System("Time"), |call| {
        convert(call, temporal(TemporalKind::Time))
    }),
    Function::new("toQuantity", Returns::System("Quantity"), |call| {
        convert(call, quantity_in(call)?)
    })
    .takes(&[Parameter::String])
    .optional(),
    Function::new("convertsToBoolean", BOOLEAN, |call| converts(call, |it| boolean(&it))),
    Function::new("convertsToInteger", BOOLEAN, |call| converts(call, integer)),
    Function::new("convertsToLong", BOOLEAN, |call| converts(call, long)),
    Function::new("convertsToDecimal", BOOLEAN, |call| converts(call, |it| decimal(&it))),
    Function::new("convertsToString", BOOLEAN, |call| converts(call, string)),
    Function::new("convertsToDate", BOOLEAN, |call| {
        converts(call, dated(call, TemporalKind::Date)?)
    })
    .takes(&[Parameter::String])
    .optional(),
    Function::new("convertsToDateTime", BOOLEAN, |call| {
        converts(call, dated(call, TemporalKind::DateTime)?)
    })
    .takes(&[Parameter::String])
    .optional(),
    Function::new("convertsToTime", BOOLEAN, |call| converts(call, temporal(TemporalKind::Time))),
    Function::new("convertsToQuantity", BOOLEAN, |call| converts(call, quantity_in(call)?))
        .takes(&[Parameter::String])
        .optional(),
];

fn convert<'a>(
    call: &Call<'_, 'a>,
    conversion: impl Fn(Value<'a>) -> Option<Value<'a>>,
) -> Result<Collection<'a>> {
    call.map_value(|value| Ok(conversion(value)))
}

fn converts<'a>(
    call: &Call<'_, 'a>,
    conversion: impl Fn(Value<'a>) -> Option<Value<'a>>,
) -> Result<Collection<'a>> {
    convert(call, |value| Some(conversion(value).is_some().into()))
}

fn boolean<'a>(value: &Value) -> Option<Value<'a>> {
    let truth = match (value, value.as_number()) {
        (Value::Boolean(truth), _) => *truth,
        (Value::String(text), _) => match text.to_lowercase().as_str() {
            "true" | "t" | "yes" | "y" | "1" | "1.0" => true,
            "false" | "f" | "no" | "n" | "0" | "0.0" => false,
            _ => return None,
        },
        (_, Some(number)) if number.is_zero() || number == Number::ONE => !number.is_zero(),
        _ => return None,
    };
    Some(truth.into())
}

fn whole_number(value: Value) -> Option<i64> {
    match value {
        Value::Integer(integer) => Some(integer.into()),
        Value::Long(long) => Some(long),
        Value::Boolean(truth) => Some(truth.into()),
        Value::String(text) => text.parse().ok(),
        _ => None,
    }
}

fn integer(value: Value) -> Option<Value> {
    whole_number(value)?.try_into().ok().map(Value::Integer)
}

fn long(value: Value) -> Option<Value> {
    whole_number(value).map(Value::Long)
}

fn decimal<'a>(value: &Value) -> Option<Value<'a>> {
    let number = match value {
        Value::String(text) => plain_number(text),
        Value::Boolean(truth) => Number::parse(if *truth { "1.0" } else { "0.0" }),
        _ => value.as_number(),
    };
    number.map(Value::Decimal)
}

fn plain_number(text: &str) -> Option<Number> {
    if text.contains(['e', 'E']) { None } else { Number::parse(text) }
}

/// A primitive keeps the text that it was written with.
fn to_string<'a>(call: &Call<'_, 'a>) -> Result<Collection<'a>> {
    match call.input.single()? {
        Some(Value::Node(node)) if node.text().is_some() => {
            Ok(call.string_input()?.map(Value::String).into())
        }
        _ => convert(call, string),
    }
}

fn string(value: Value) -> Option<Value> {
    match value {
        Value::String(_) => Some(value),
        Value::Node(_) | Value::Instance(_) | Value::Type(..) => None,
        _ => Some(value.to_string().into()),
    }
}

fn temporal<'a>(kind: TemporalKind) -> impl Fn(Value<'a>) -> Option<Value<'a>> {
    move |value| {
        let is_time = kind == TemporalKind::Time;
        let temporal = match value {
            Value::Temporal(temporal) if is_time == (temporal.kind == TemporalKind::Time) => {
                temporal
            }
            Value::String(text) => {
                Temporal::parse(&text, if is_time { kind } else { TemporalKind::DateTime })?
            }
            _ => return None,
        };
        temporal.to_kind(kind).map(Value::Temporal)
    }
}

/// Converts to a date or a date and time. A string must follow the argument, if there is one.
fn dated<'a>(
    call: &Call<'_, 'a>,
    kind: TemporalKind,
) -> Result<impl Fn(Value<'a>) -> Option<Value<'a>>> {
    let by_template = match (call.string_argument(0)?, call.input.system_value()?) {
        (Some(template), Some(Value::String(text))) => {
            Some(Temporal::parse_by_template(&text, &template)?)
        }
        _ => None,
    };
    Ok(move |value| {
        temporal(kind)(by_template.map_or(Some(value), |read| read.map(Value::Temporal))?)
    })
}

/// Converts to a quantity, in the unit of the argument if there is one.
fn quantity_in<'a>(call: &Call<'_, 'a>) -> Result<impl Fn(Value<'a>) -> Option<Value<'a>>> {
    let target = call.string_argument(0)?.map(|unit| Quantity::new(Number::ONE, &unit));
    Ok(move |value: Value<'a>| {
        let quantity = match &value {
            Value::String(text) => parse_quantity(text)?.into(),
            Value::Boolean(_) => decimal(&value)?.as_quantity()?,
            _ => value.as_quantity()?,
        };
        match &target {
            Some(target) => Some(target.with_value(quantity.value_in(target, true)?).into()),
            None => Some(Value::Quantity(quantity)),
        }
    })
}

/// Reads `4`, `4 'mg'` or `4 days`.
fn parse_quantity(text: &str) -> Option<Quantity> {
    let length =
        text.bytes().take_while(|byte| byte.is_ascii_digit() || b"+-.".contains(byte)).count();
    let (number, unit) = (plain_number(&text[..length])?, text[length..].trim_start());
    match unit.strip_prefix('\'') {
        Some(quoted) => {
            Some(Quantity::new(number, quoted.strip_suffix('\'').filter(|it| !it.is_empty())?))
        }
        None if unit.is_empty() => Some(Quantity::new(number, "1")),
        None => Some(Quantity::new(number, unit)).filter(Quantity::is_calendar),
    }
}

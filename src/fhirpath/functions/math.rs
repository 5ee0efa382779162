//! Functions on numbers. A result that is no number, or too large, is empty.

use rust_decimal::RoundingStrategy;

use super::call::Call;
use super::signature::{AMOUNT, DECIMAL, Function, INTEGER, NUMBER, Parameter, Returns};
use crate::fhirpath::error::{Error, Result};
use crate::fhirpath::value::{Collection, Number, Value, arithmetic};

pub const FUNCTIONS: &[Function] = &[
    Function::new("abs", Returns::Input, |call| {
        on_amount(call, Number::abs, |number, like| arithmetic::typed_like(number, like, like))
    })
    .on(AMOUNT),
    Function::new("ceiling", INTEGER, |call| to_whole(call, RoundingStrategy::ToPositiveInfinity))
        .on(AMOUNT),
    Function::new("floor", INTEGER, |call| to_whole(call, RoundingStrategy::ToNegativeInfinity))
        .on(AMOUNT),
    Function::new("truncate", INTEGER, |call| to_whole(call, RoundingStrategy::ToZero)).on(AMOUNT),
    Function::new("round", Returns::Input, round)
        .on(AMOUNT)
        .takes(&[Parameter::Integer])
        .optional(),
    Function::new("sqrt", DECIMAL, |call| approximate(call, f64::sqrt)).on(NUMBER),
    Function::new("exp", DECIMAL, |call| approximate(call, f64::exp)).on(NUMBER),
    Function::new("ln", DECIMAL, |call| approximate(call, f64::ln)).on(NUMBER),
    Function::new("log", DECIMAL, log).on(NUMBER).takes(&[Parameter::Number]),
    Function::new("power", Returns::Unknown, power).on(NUMBER).takes(&[Parameter::Number]),
];

fn number(call: &Call, value: &Value) -> Result<Number> {
    value.as_number().ok_or_else(|| call.mismatch("a number", value))
}

/// Changes a number, or a quantity's value.
fn on_amount<'a>(
    call: &Call<'_, 'a>,
    change: impl Fn(Number) -> Number,
    wrap: fn(Number, &Value) -> Option<Value<'a>>,
) -> Result<Collection<'a>> {
    call.map_value(|value| match &value {
        Value::Quantity(quantity) => Ok(Some(quantity.with_value(change(quantity.value)).into())),
        _ => Ok(wrap(change(number(call, &value)?), &value)),
    })
}

fn to_whole<'a>(call: &Call<'_, 'a>, strategy: RoundingStrategy) -> Result<Collection<'a>> {
    on_amount(
        call,
        |number| number.round_with(0, strategy),
        |number, like| match like {
            Value::Long(_) => Some(Value::Long(number.to_i64()?)),
            _ => number.to_i64()?.try_into().ok().map(Value::Integer),
        },
    )
}

fn round<'a>(call: &Call<'_, 'a>) -> Result<Collection<'a>> {
    let places = u32::try_from(call.integer_argument(0)?.unwrap_or(0));
    let places =
        places.map_err(|_| Error::evaluation("round() cannot take a negative precision"))?;
    on_amount(call, |number| number.round(places), |number, _| Some(Value::Decimal(number)))
}

fn approximate<'a>(call: &Call<'_, 'a>, operation: impl Fn(f64) -> f64) -> Result<Collection<'a>> {
    call.map_value(|value| {
        Ok(Number::from_f64(operation(number(call, &value)?.to_f64())).map(Value::Decimal))
    })
}

fn log<'a>(call: &Call<'_, 'a>) -> Result<Collection<'a>> {
    let Some(base) = call.argument(0)?.system_value()? else { return Ok(Collection::Empty) };
    let base = number(call, &base)?.to_f64();
    approximate(call, |value| value.log(base))
}

fn power<'a>(call: &Call<'_, 'a>) -> Result<Collection<'a>> {
    let Some(written) = call.argument(0)?.system_value()? else { return Ok(Collection::Empty) };
    let exponent = number(call, &written)?;
    let Some(whole) = exponent.to_i64().filter(|&whole| exponent == whole.into()) else {
        return approximate(call, |base| base.powf(exponent.to_f64()));
    };
    call.map_value(|base| {
        let result = number(call, &base)?.power(whole);
        Ok(result.and_then(|it| {
            if whole < 0 {
                Some(Value::Decimal(it))
            } else {
                arithmetic::typed_like(it, &base, &written)
            }
        }))
    })
}

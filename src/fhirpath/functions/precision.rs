//! What the written figures of a value allow it to be.

use super::call::Call;
use super::signature::{BOOLEAN, Function, INTEGER, Parameter, Returns};
use crate::definitions::Role;
use crate::fhirpath::error::Result;
use crate::fhirpath::value::{Collection, Number, Value};

const MEASURED: &[&str] = &["Integer", "Long", "Decimal", "Quantity", "Date", "DateTime", "Time"];
const DEFAULT_PLACES: i64 = 8;

pub const FUNCTIONS: &[Function] = &[
    Function::new("lowBoundary", Returns::Unknown, |call| boundary(call, false))
        .on(MEASURED)
        .takes(&[Parameter::Integer])
        .optional(),
    Function::new("highBoundary", Returns::Unknown, |call| boundary(call, true))
        .on(MEASURED)
        .takes(&[Parameter::Integer])
        .optional(),
    Function::new("precision", INTEGER, precision).on(MEASURED),
    Function::new("comparable", BOOLEAN, comparable).on(&["Quantity"]).takes(&[Parameter::Any]),
];

fn boundary<'a>(call: &Call<'_, 'a>, is_high: bool) -> Result<Collection<'a>> {
    let precision = call.integer_argument(0)?;
    let of_number = |number: Number| match precision {
        Some(places) => number.boundary(is_high, places.try_into().ok()?),
        // Cutting to eight places would lose what a finer value says.
        None if number.places() >= DEFAULT_PLACES => number.edge(is_high),
        None => number.boundary(is_high, DEFAULT_PLACES as u32),
    };
    call.map_value(|value| match (&value, value.as_number()) {
        (Value::Temporal(temporal), _) => {
            Ok(temporal.boundary(is_high, precision).map(Value::Temporal))
        }
        (Value::Quantity(quantity), _) => {
            Ok(of_number(quantity.value).map(|number| quantity.with_value(number).into()))
        }
        _ if value.has_role(Role::Quantity) => Ok(None),
        (_, Some(number)) => Ok(of_number(number).map(Value::Decimal)),
        _ => Err(call.mismatch("a number, quantity, date or time", &value)),
    })
}

fn precision<'a>(call: &Call<'_, 'a>) -> Result<Collection<'a>> {
    call.map_value(|value| match (&value, value.as_quantity()) {
        (Value::Temporal(temporal), _) => Ok(Some(Value::Integer(temporal.figures()))),
        (_, Some(quantity)) => Ok(quantity.value.places().try_into().ok().map(Value::Integer)),
        _ => Err(call.mismatch("a number, date or time", &value)),
    })
}

fn comparable<'a>(call: &Call<'_, 'a>) -> Result<Collection<'a>> {
    let Some(other) = call.argument(0)?.system_value()? else { return Ok(Collection::Empty) };
    call.map_value(|value| {
        let pair = value.as_quantity().zip(other.as_quantity());
        Ok(Some(pair.is_some_and(|(left, right)| left.value_in(&right, false).is_some()).into()))
    })
}

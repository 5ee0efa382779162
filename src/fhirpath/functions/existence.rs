//! Whether there are items, and whether they are true.

use super::call::Call;
use super::signature::{BOOLEAN, Function, INTEGER, Parameter};
use crate::fhirpath::error::Result;
use crate::fhirpath::value::{Collection, Value};

pub const EXISTS: Function =
    Function::new("exists", BOOLEAN, exists).takes(&[Parameter::Each]).optional();

pub const FUNCTIONS: &[Function] = &[
    EXISTS,
    Function::new("empty", BOOLEAN, |call| Ok(call.input.is_empty().into())),
    Function::new("count", INTEGER, |call| Ok(Collection::One(Value::count(call.input.len())))),
    Function::new("not", BOOLEAN, |call| Ok(call.input.truth()?.map(|truth| !truth).into())),
    Function::new("all", BOOLEAN, |call| Ok((!any_test_gives(call, false)?).into()))
        .takes(&[Parameter::Each]),
    Function::new("allTrue", BOOLEAN, |call| Ok((!any_is(call, false)?).into())).on(&["Boolean"]),
    Function::new("anyTrue", BOOLEAN, |call| Ok(any_is(call, true)?.into())).on(&["Boolean"]),
    Function::new("allFalse", BOOLEAN, |call| Ok((!any_is(call, true)?).into())).on(&["Boolean"]),
    Function::new("anyFalse", BOOLEAN, |call| Ok(any_is(call, false)?.into())).on(&["Boolean"]),
    Function::new("subsetOf", BOOLEAN, |call| is_subset(call, call.input, call.argument(0)?))
        .takes(&[Parameter::Any]),
    Function::new("supersetOf", BOOLEAN, |call| {
        is_subset(call, &call.argument(0)?, call.input.clone())
    })
    .takes(&[Parameter::Any]),
    Function::new("isDistinct", BOOLEAN, |call| {
        Ok((Collection::distinct(call.budget(), call.input.iter())?.len() == call.input.len())
            .into())
    }),
];

fn exists<'a>(call: &Call<'_, 'a>) -> Result<Collection<'a>> {
    Ok(any_test_gives(call, true)?.into())
}

fn any_test_gives(call: &Call, wanted: bool) -> Result<bool> {
    for (index, item) in call.input.iter().enumerate() {
        if call.test(index, &item)? == wanted {
            return Ok(true);
        }
    }
    Ok(false)
}

fn any_is(call: &Call, wanted: bool) -> Result<bool> {
    call.budget().spend(call.input.len())?;
    call.input.iter().try_fold(false, |found, item| match item.to_system()? {
        Some(Value::Boolean(value)) => Ok(found || value == wanted),
        Some(other) => Err(call.mismatch("Booleans", &other)),
        None => Ok(found),
    })
}

fn is_subset<'a>(
    call: &Call<'_, 'a>,
    part: &Collection<'a>,
    whole: Collection<'a>,
) -> Result<Collection<'a>> {
    let whole = whole.into_shared();
    for item in part.iter() {
        if !whole.contains(call.budget(), &item)? {
            return Ok(false.into());
        }
    }
    Ok(true.into())
}

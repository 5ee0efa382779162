//! Functions on strings. Positions and lengths count characters.

use super::call::Call;
use super::signature::{BOOLEAN, Function, INTEGER, Parameter, STRING, TEXT};
use crate::fhirpath::error::Result;
use crate::fhirpath::value::{Collection, Value};

const ONE_STRING: &[Parameter] = &[Parameter::String];
const TWO_STRINGS: &[Parameter] = &[Parameter::String, Parameter::String];

pub const FUNCTIONS: &[Function] = &[
    Function::new("length", INTEGER, |call| {
        on_text(call, |text| Value::count(text.chars().count()))
    })
    .on(STRING),
    Function::new("upper", TEXT, |call| on_text(call, |text| text.to_uppercase().into()))
        .on(STRING),
    Function::new("lower", TEXT, |call| on_text(call, |text| text.to_lowercase().into()))
        .on(STRING),
    Function::new("trim", TEXT, |call| on_text(call, |text| text.trim().to_owned().into()))
        .on(STRING),
    Function::new("toChars", TEXT, |call| split(call, Some(""))).on(STRING),
    Function::new("split", TEXT, |call| split(call, call.string_argument(0)?.as_deref()))
        .on(STRING)
        .takes(ONE_STRING),
    Function::new("join", TEXT, join).on(STRING).takes(ONE_STRING).optional(),
    Function::new("indexOf", INTEGER, |call| {
        on_pair(call, |text, part| Ok(position(text, text.find(part))))
    })
    .on(STRING)
    .takes(ONE_STRING),
    Function::new("lastIndexOf", INTEGER, |call| {
        on_pair(call, |text, part| Ok(position(text, text.rfind(part))))
    })
    .on(STRING)
    .takes(ONE_STRING),
    Function::new("startsWith", BOOLEAN, |call| {
        on_pair(call, |text, part| Ok(text.starts_with(part).into()))
    })
    .on(STRING)
    .takes(ONE_STRING),
    Function::new("endsWith", BOOLEAN, |call| {
        on_pair(call, |text, part| Ok(text.ends_with(part).into()))
    })
    .on(STRING)
    .takes(ONE_STRING),
    Function::new("contains", BOOLEAN, |call| {
        on_pair(call, |text, part| Ok(text.contains(part).into()))
    })
    .on(STRING)
    .takes(ONE_STRING),
    Function::new("substring", TEXT, substring)
        .on(STRING)
        .takes(&[Parameter::Integer, Parameter::Integer])
        .optional(),
    Function::new("replace", TEXT, replace).on(STRING).takes(TWO_STRINGS),
];

fn on_text<'a>(
    call: &Call<'_, 'a>,
    operation: impl Fn(&str) -> Value<'a>,
) -> Result<Collection<'a>> {
    Ok(call.string_input()?.map(|text| operation(&text)).into())
}

/// Applies `operation` to the input and the first argument, if neither is empty.
fn on_pair<'a>(
    call: &Call<'_, 'a>,
    operation: impl Fn(&str, &str) -> Result<Value<'a>>,
) -> Result<Collection<'a>> {
    let pair = call.string_input()?.zip(call.string_argument(0)?);
    Ok(pair.map(|(text, argument)| operation(&text, &argument)).transpose()?.into())
}

fn position<'a>(text: &str, offset: Option<usize>) -> Value<'a> {
    offset.map_or(Value::Integer(-1), |offset| Value::count(text[..offset].chars().count()))
}

fn split<'a>(call: &Call<'_, 'a>, separator: Option<&str>) -> Result<Collection<'a>> {
    let Some((text, separator)) = call.string_input()?.zip(separator) else {
        return Ok(Collection::Empty);
    };
    let parts = text.split(separator).filter(|part| !separator.is_empty() || !part.is_empty());
    parts.map(|part| call.budget().spend(2).map(|()| part.to_owned().into())).collect()
}

fn join<'a>(call: &Call<'_, 'a>) -> Result<Collection<'a>> {
    let separator = call.string_argument(0)?;
    let separator = separator.as_deref().unwrap_or_default();
    let mut parts = Vec::new();
    for item in call.input.iter() {
        let Some(value) = item.to_system()? else { continue };
        let Value::String(text) = value else { return Err(call.mismatch("Strings", &value)) };
        call.budget().spend_on_text(16 + text.len() + separator.len())?;
        parts.push(text.to_string());
    }
    Ok((!call.input.is_empty()).then(|| Value::from(parts.join(separator))).into())
}

fn substring<'a>(call: &Call<'_, 'a>) -> Result<Collection<'a>> {
    let Some((text, start)) = call.string_input()?.zip(call.integer_argument(0)?) else {
        return Ok(Collection::Empty);
    };
    let length =
        call.integer_argument(1)?.map_or(usize::MAX, |length| usize::try_from(length).unwrap_or(0));
    let start = usize::try_from(start).ok().and_then(|start| text.char_indices().nth(start));
    Ok(start
        .map(|(offset, _)| Value::from(text[offset..].chars().take(length).collect::<String>()))
        .into())
}

fn replace<'a>(call: &Call<'_, 'a>) -> Result<Collection<'a>> {
    let Some(replacement) = call.string_argument(1)? else { return Ok(Collection::Empty) };
    on_pair(call, |text, part| {
        call.budget()
            .spend_on_text(text.matches(part).count().saturating_mul(replacement.len()))?;
        Ok(text.replace(part, &replacement).into())
    })
}

//! Functions on strings. Positions and lengths count characters.

use super::{BOOLEAN, Call, Function, INTEGER, Parameter, Returns, STRING};
use crate::fhirpath::error::Result;
use crate::fhirpath::{Collection, Value};
use crate::matcher::{MatchError, Matcher};

pub const TEXT: Returns = Returns::System("String");
const ONE_STRING: &[Parameter] = &[Parameter::String];
const TWO_STRINGS: &[Parameter] = &[Parameter::String, Parameter::String];

/// What compiling a regular expression at run time counts as.
const COMPILE_WORK: usize = 2000;
/// What one run of the backtracking engine counts as. It may also read the whole text from each
/// of its positions, and so many of those bytes count as one step.
const BACKTRACKING_WORK: usize = 200;
const BACKTRACKING_BYTES_PER_STEP: usize = 4096;

pub const FUNCTIONS: &[Function] = &[
    Function::new("length", INTEGER, |call| {
        on_text(call, |text| Value::Integer(text.chars().count() as i32))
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
    Function::new("matches", BOOLEAN, |call| matches(call, Matcher::search))
        .on(STRING)
        .takes(ONE_STRING),
    Function::new("matchesFull", BOOLEAN, |call| matches(call, Matcher::whole))
        .on(STRING)
        .takes(ONE_STRING),
    Function::new("replaceMatches", TEXT, replace_matches).on(STRING).takes(TWO_STRINGS),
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
    Value::Integer(offset.map_or(-1, |offset| text[..offset].chars().count() as i32))
}

fn split<'a>(call: &Call<'_, 'a>, separator: Option<&str>) -> Result<Collection<'a>> {
    let Some((text, separator)) = call.string_input()?.zip(separator) else {
        return Ok(Collection::Empty);
    };
    let parts = text.split(separator).filter(|part| !separator.is_empty() || !part.is_empty());
    parts.map(|part| call.evaluator.spend(2).map(|()| part.to_owned().into())).collect()
}

fn join<'a>(call: &Call<'_, 'a>) -> Result<Collection<'a>> {
    let separator = call.string_argument(0)?;
    let separator = separator.as_deref().unwrap_or_default();
    let mut parts = Vec::new();
    for item in call.input.iter() {
        let Some(value) = item.to_system()? else { continue };
        let Value::String(text) = value else { return Err(call.mismatch("Strings", &value)) };
        call.evaluator.spend_on_text(16 + text.len() + separator.len())?;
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
        call.evaluator
            .spend_on_text(text.matches(part).count().saturating_mul(replacement.len()))?;
        Ok(text.replace(part, &replacement).into())
    })
}

type Compile = fn(&str) -> std::result::Result<Matcher, MatchError>;

/// A literal pattern is compiled once for all evaluations.
fn with_matcher<T>(
    call: &Call,
    [text, pattern]: [&str; 2],
    compile: Compile,
    apply: impl Fn(&Matcher) -> Result<T>,
) -> Result<T> {
    let is_literal =
        call.expression(0).is_some_and(|argument| argument.as_string_literal().is_some());
    let run = |matcher: &Matcher| {
        if matches!(matcher, Matcher::Backtracking(_)) {
            let reading = text.len().saturating_pow(2) / BACKTRACKING_BYTES_PER_STEP;
            call.evaluator.spend(BACKTRACKING_WORK + reading)?;
        }
        apply(matcher)
    };
    match is_literal.then(|| call.invocation.compiled.get_or_init(|| compile(pattern))).flatten() {
        Some(compiled) => run(compiled.as_ref().map_err(Clone::clone)?),
        None => call.evaluator.spend(COMPILE_WORK).and_then(|()| run(&compile(pattern)?)),
    }
}

fn matches<'a>(call: &Call<'_, 'a>, compile: Compile) -> Result<Collection<'a>> {
    on_pair(call, |text, pattern| {
        with_matcher(call, [text, pattern], compile, |matcher| Ok(matcher.is_match(text)?.into()))
    })
}

fn replace_matches<'a>(call: &Call<'_, 'a>) -> Result<Collection<'a>> {
    let Some(replacement) = call.string_argument(1)? else { return Ok(Collection::Empty) };
    on_pair(call, |text, pattern| {
        if pattern.is_empty() {
            return Ok(text.to_owned().into());
        }
        // At worst, each character is replaced.
        call.evaluator.spend_on_text((text.len() + 1).saturating_mul(replacement.len()))?;
        with_matcher(call, [text, pattern], Matcher::search, |matcher| {
            // A group in a look-around can give the whole text again for each character.
            if matches!(matcher, Matcher::Backtracking(_)) {
                let groups = replacement.matches('$').count();
                call.evaluator
                    .spend_on_text(text.len().saturating_pow(2).saturating_mul(groups))?;
            }
            Ok(matcher.replace_all(text, &replacement)?.into())
        })
    })
}

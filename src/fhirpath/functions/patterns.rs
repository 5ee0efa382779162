//! Functions that take a regular expression.

use super::call::Call;
use super::signature::{BOOLEAN, Function, Parameter, STRING, TEXT};
use crate::fhirpath::error::Result;
use crate::fhirpath::value::{Collection, Value};
use crate::matcher::{Extent, Matcher};

/// What compiling a regular expression at run time counts as.
const COMPILE_WORK: usize = 2000;
/// What one run of the backtracking engine counts as. It may also read the whole text from each
/// of its positions, and so many of those bytes count as one step.
const BACKTRACKING_WORK: usize = 200;
const BACKTRACKING_BYTES_PER_STEP: usize = 4096;

pub const FUNCTIONS: &[Function] = &[
    Function::new("matches", BOOLEAN, |call| matches(call, Extent::Anywhere))
        .on(STRING)
        .takes(&[Parameter::String; 2])
        .optional(),
    Function::new("matchesFull", BOOLEAN, |call| matches(call, Extent::Whole))
        .on(STRING)
        .takes(&[Parameter::String; 2])
        .optional(),
    Function::new("replaceMatches", TEXT, replace_matches)
        .on(STRING)
        .takes(&[Parameter::String; 3])
        .optional(),
];

/// A literal pattern with literal flags is compiled once for all evaluations.
fn with_matcher<T>(
    call: &Call,
    [text, pattern]: [&str; 2],
    flags_argument: usize,
    extent: Extent,
    apply: impl Fn(&Matcher) -> Result<T>,
) -> Result<T> {
    let flags = call.string_argument(flags_argument)?;
    let compile = || Matcher::new(pattern, flags.as_deref().unwrap_or_default(), extent);
    let run = |matcher: &Matcher| {
        if matcher.may_backtrack_on(text) {
            call.budget().spend(BACKTRACKING_WORK)?;
        }
        if matcher.backtracks() {
            call.budget().spend(text.len().saturating_pow(2) / BACKTRACKING_BYTES_PER_STEP)?;
        }
        apply(matcher)
    };
    if call.site.is_fixed(0) && call.site.is_fixed(flags_argument) {
        return run(call.site.matcher.get_or_init(compile).as_ref().map_err(Clone::clone)?);
    }
    call.budget().spend(COMPILE_WORK)?;
    run(&compile()?)
}

fn matches<'a>(call: &Call<'_, 'a>, extent: Extent) -> Result<Collection<'a>> {
    let Some((text, pattern)) = call.string_input()?.zip(call.string_argument(0)?) else {
        return Ok(Collection::Empty);
    };
    with_matcher(call, [&text, &pattern], 1, extent, |matcher| Ok(matcher.is_match(&text)?.into()))
}

fn replace_matches<'a>(call: &Call<'_, 'a>) -> Result<Collection<'a>> {
    let (Some(text), Some(pattern), Some(replacement)) =
        (call.string_input()?, call.string_argument(0)?, call.string_argument(1)?)
    else {
        return Ok(Collection::Empty);
    };
    if pattern.is_empty() {
        return Ok(Collection::One(Value::String(text)));
    }
    // At worst, each character is replaced.
    call.budget().spend_on_text((text.len() + 1).saturating_mul(replacement.len()))?;
    with_matcher(call, [&text, &pattern], 2, Extent::Anywhere, |matcher| {
        // A group in a look-around can give the whole text again for each character.
        if matcher.backtracks() {
            let groups = replacement.matches('$').count();
            call.budget().spend_on_text(text.len().saturating_pow(2).saturating_mul(groups))?;
        }
        if matcher.may_backtrack_on(&text) && !matcher.backtracks() {
            call.budget().spend(text.len().saturating_pow(2) / BACKTRACKING_BYTES_PER_STEP)?;
        }
        Ok(Collection::One(matcher.replace_all(&text, &replacement)?.into()))
    })
}

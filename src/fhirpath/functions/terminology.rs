//! Functions on codes: `memberOf`, `subsumes` and `subsumedBy`.

use rustc_hash::FxHashSet;

use super::call::{Call, LOOKUP_WORK};
use super::signature::{BOOLEAN, Function, Parameter};
use crate::definitions::{CodeSystem, Concept, Content};
use crate::fhirpath::error::Result;
use crate::fhirpath::host::Doubt;
use crate::fhirpath::value::{Collection, Value};
use crate::terminology::{self, Code, Membership};

pub const FUNCTIONS: &[Function] = &[
    Function::new("memberOf", BOOLEAN, member_of).takes(&[Parameter::String]),
    Function::new("subsumes", BOOLEAN, |call| subsumes(call, call.input, &call.argument(0)?))
        .takes(&[Parameter::Any]),
    Function::new("subsumedBy", BOOLEAN, |call| subsumes(call, &call.argument(0)?, call.input))
        .takes(&[Parameter::Any]),
];

type Answer = std::result::Result<bool, Doubt>;

struct Coding {
    system: String,
    code: String,
}

fn only<'a>(collection: &Collection<'a>) -> Option<Value<'a>> {
    if collection.len() == 1 { collection.get(0) } else { None }
}

/// The item's codings that have both a system and a code.
fn codings<'a>(call: &Call<'_, 'a>, item: &Value<'a>) -> Result<Vec<Coding>> {
    call.budget().spend_on_reading(item)?;
    let read = |coding: &Value| {
        let text = |name| coding.child(name)?.as_str().map(str::to_owned);
        Some(Coding { system: text("system")?, code: text("code")? })
    };
    Ok(item.codings().iter().filter_map(read).collect())
}

fn member_of<'a>(call: &Call<'_, 'a>) -> Result<Collection<'a>> {
    let Some((item, url)) = only(call.input).zip(call.string_argument(0)?) else {
        return Ok(Collection::Empty);
    };
    let release = call.environment.release;
    if !matches!(item, Value::Instance(_)) || item.has_value() {
        return call.answer(call.environment.host.member_of(release, &item, &url));
    }
    // The host reads the codes of a document's elements, and this is in none.
    let Some(value_set) = release.value_set(&url) else {
        return call.answer(Err(Doubt::Terminology(url.to_string())));
    };
    let codings = codings(call, &item)?;
    let codes = codings.iter().map(|it| Code { system: Some(&it.system), code: &it.code });
    call.answer(
        match Membership::any(codes.map(|code| terminology::membership(release, value_set, code))) {
            Membership::Unknown(url) => Err(Doubt::Terminology(url.to_owned())),
            answer => Ok(answer == Membership::Yes),
        },
    )
}

/// Empty unless the two have codings of the same system.
fn subsumes<'a>(
    call: &Call<'_, 'a>,
    broader: &Collection<'a>,
    narrower: &Collection<'a>,
) -> Result<Collection<'a>> {
    let Some((broader, narrower)) = only(broader).zip(only(narrower)) else {
        return Ok(Collection::Empty);
    };
    let (broader, narrower) = (codings(call, &broader)?, codings(call, &narrower)?);
    let mut verdict: Option<Answer> = None;
    for ancestor in &broader {
        call.budget().spend(narrower.len())?;
        for descendant in narrower.iter().filter(|it| it.system == ancestor.system) {
            match is_a(call, descendant, &ancestor.code)? {
                Ok(true) => return Ok(true.into()),
                Ok(false) if verdict.is_some() => {}
                answer => verdict = Some(answer),
            }
        }
    }
    verdict.map_or(Ok(Collection::Empty), |answer| call.answer(answer))
}

fn is_a(call: &Call, coding: &Coding, ancestor: &str) -> Result<Answer> {
    call.budget().spend(LOOKUP_WORK)?;
    if coding.code == ancestor {
        return Ok(Ok(true));
    }
    let system = call.environment.release.code_system(&coding.system);
    if let Some(system) = system
        && let Some((concept, ancestor)) =
            system.concept(&coding.code).zip(system.concept(ancestor))
        && leads_up_to(call, system, concept, ancestor)?
    {
        return Ok(Ok(true));
    }
    let is_whole = system.is_some_and(|system| system.content == Content::Complete);
    Ok(if is_whole { Ok(false) } else { Err(Doubt::Terminology(coding.system.clone())) })
}

fn leads_up_to(
    call: &Call,
    system: &CodeSystem,
    concept: &Concept,
    ancestor: &Concept,
) -> Result<bool> {
    let mut seen = FxHashSet::default();
    let mut pending = vec![concept];
    while let Some(concept) = pending.pop() {
        if concept.code == ancestor.code {
            return Ok(true);
        }
        call.budget().spend(concept.parents.len())?;
        let parents = concept.parents.iter().filter(|&code| seen.insert(code));
        pending.extend(parents.filter_map(|code| system.concept(code)));
    }
    Ok(false)
}

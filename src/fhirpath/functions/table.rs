//! Finds a function by its name.

use super::signature::Function;
use super::{
    aggregates, conversion, definition, encoding, existence, factory, fhir, math, ordering,
    patterns, precision, projection, strings, subsetting, terminology, time,
};
use crate::fhirpath::error::{Error, Result};
use crate::wording;

const FAMILIES: &[&[Function]] = &[
    existence::FUNCTIONS,
    projection::FUNCTIONS,
    subsetting::FUNCTIONS,
    fhir::FUNCTIONS,
    strings::FUNCTIONS,
    patterns::FUNCTIONS,
    conversion::FUNCTIONS,
    terminology::FUNCTIONS,
    encoding::FUNCTIONS,
    math::FUNCTIONS,
    aggregates::FUNCTIONS,
    ordering::FUNCTIONS,
    precision::FUNCTIONS,
    time::FUNCTIONS,
    definition::FUNCTIONS,
];

/// Written like functions, but compiled to steps of their own.
const FORMS: [&str; 4] = ["is", "as", "ofType", "defineVariable"];

/// Functions of FHIR, its guides and other engines, which are not to be taken for slips.
const LACKING: [&str; 6] = ["ordinal", "answers", "alias", "aliasAs", "check", "hasTemplateIdOf"];

/// A name that is nearly one of ours is the expression's fault. Any other may be another engine's.
pub fn find(name: &str, arguments: usize) -> Result<&'static Function> {
    let all = || FAMILIES.iter().copied().flatten();
    let function = all().find(|function| function.name == name).ok_or_else(|| {
        let slip = wording::did_you_mean(name, all().map(|function| function.name).chain(FORMS));
        match slip {
            Some(help) if !LACKING.contains(&name) => {
                Error::semantic(format!("there is no function {name}()")).with_help(help)
            }
            _ => Error::unsupported(format_args!("the function {name}()")),
        }
    })?;
    function.check_arity(name, arguments).map(|()| function)
}

/// Any other name in lower case stands for a primitive type, which the release must have.
pub fn find_in_factory(name: &str, arguments: usize) -> Result<&'static Function> {
    // FHIR's own example spells it so.
    let proper = if name == "extension" { "Extension" } else { name };
    let function = match factory::FUNCTIONS.iter().find(|function| function.name == proper) {
        Some(function) => function,
        None if name.starts_with(char::is_lowercase) => &factory::PRIMITIVE,
        None => {
            let help = format!("write {name} {{ element: value }} or %factory.create({name})");
            return Err(
                Error::semantic(format!("%factory has no function {name}()")).with_help(help)
            );
        }
    };
    function.check_arity(name, arguments).map(|()| function)
}

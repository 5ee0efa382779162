//! The FHIRPath engine, through the library's API.

#![allow(clippy::unwrap_used, clippy::panic)]

mod examples;
mod fhir;
mod instances;
mod limits;
mod properties;
mod time;
mod version_3;

use std::sync::LazyLock;

use ebm_validate::{Error, Expression, Validator};

const PATIENT: &str = include_str!("patient.json");
const OBSERVATION: &str = include_str!("observation.json");

static R5: LazyLock<Validator> =
    LazyLock::new(|| Validator::builder().fhir_version("r5").build().unwrap());

/// The values that the expression gives on the patient, joined by commas.
fn values(expression: &Expression) -> Result<String, Error> {
    values_on(PATIENT, expression)
}

fn values_on(resource: &str, expression: &Expression) -> Result<String, Error> {
    let items = expression.evaluate(&R5, resource)?;
    Ok(items.into_iter().map(|item| item.value).collect::<Vec<_>>().join(", "))
}

fn evaluate(text: &str) -> Result<String, Error> {
    values(&Expression::parse(text)?.compile())
}

#[track_caller]
fn assert_gives(cases: &[(&str, &str)]) {
    assert_gives_on(PATIENT, cases);
}

#[track_caller]
fn assert_gives_on(resource: &str, cases: &[(&str, &str)]) {
    let fault = |(text, expected): &(&str, &str)| {
        let outcome = Expression::parse(text).and_then(|it| values_on(resource, &it.compile()));
        let outcome = outcome.map_err(|error| error.to_string());
        (outcome.as_deref() != Ok(*expected))
            .then(|| format!("{text:.200} gave {outcome:?}, not {expected:?}"))
    };
    let faults: Vec<String> = cases.iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[track_caller]
fn assert_fails(text: &str, reason: &str) {
    let outcome = evaluate(text).map_err(|error| error.to_string());
    assert!(
        outcome.as_ref().is_err_and(|it| it.contains(reason)),
        "{text:.200} gave {:.200}",
        format!("{outcome:?}")
    );
}

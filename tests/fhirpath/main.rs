//! The FHIRPath engine, through the library's API.

#![allow(clippy::unwrap_used, clippy::panic)]

mod examples;
mod limits;
mod properties;

use std::sync::LazyLock;

use ebm_validate::{Error, Expression, Validator};

const PATIENT: &str = include_str!("patient.json");

static R5: LazyLock<Validator> =
    LazyLock::new(|| Validator::builder().fhir_version("r5").build().unwrap());

/// The values that the expression gives on the patient, joined by commas.
fn values(expression: &Expression) -> Result<String, Error> {
    let items = expression.evaluate(&R5, PATIENT)?;
    Ok(items.into_iter().map(|item| item.value).collect::<Vec<_>>().join(", "))
}

fn evaluate(text: &str) -> Result<String, Error> {
    values(&Expression::parse(text)?.compile())
}

#[track_caller]
fn assert_gives(cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        assert_eq!(
            evaluate(text).map_err(|error| error.to_string()).as_deref(),
            Ok(*expected),
            "{text}"
        );
    }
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

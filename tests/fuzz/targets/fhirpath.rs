//! Any text gets a result or an error that points into it, and compiling changes no result.
#![no_main]

use std::sync::LazyLock;

use ebm_validate::{Error, Expression, Validator};

const PATIENT: &str = include_str!("../../fhirpath/patient.json");
/// What these give depends on the moment of the call.
const CLOCKS: [&str; 3] = ["now", "today", "timeOfDay"];

static VALIDATOR: LazyLock<Validator> = LazyLock::new(|| {
    Validator::builder().fhir_version("r5").build().expect("the built-in definitions load")
});

libfuzzer_sys::fuzz_target!(|text: &str| {
    let check_span = |error: &Error| {
        assert!(error.span().is_none_or(|span| text.get(span).is_some()), "{error:?}");
    };
    let Ok(plain) = Expression::parse(text).inspect_err(check_span) else { return };
    let _ = plain.check(&VALIDATOR, "Patient").inspect_err(check_span);
    let expected = plain.evaluate(&VALIDATOR, PATIENT).inspect_err(check_span);
    let compiled = plain.compile().evaluate(&VALIDATOR, PATIENT).inspect_err(check_span);
    if expected.is_ok() && !CLOCKS.iter().any(|clock| text.contains(clock)) {
        assert_eq!(compiled.ok(), expected.ok());
    }
});

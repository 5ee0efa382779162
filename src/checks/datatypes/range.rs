//! The invariant rng-2 passes a Range whose units it cannot compare. This says which codes it needs.

use crate::checks::context::Context;
use crate::diagnostic::{Finding, declare_findings};
use crate::element::Node;
use crate::terminology::ucum;
use crate::wording::{self, quote};

declare_findings! {
    /// A Range has different units for its two bounds and no codes for them, so its order is unknown.
    ///
    /// `unit` is only a text for people. With UCUM codes, 6 months can be compared with 17 years.
    /// See <https://hl7.org/fhir/R5/datatypes.html#Range>.
    UNCODED_UNITS = "not-checked/range-units", Warning {
        example: r#"{"resourceType": "Parameters", "parameter": [{"name": "age", "valueRange": {
  "low": {"value": 6, "unit": "Month"},
  "high": {"value": 17, "system": "http://unitsofmeasure.org", "code": "a"}}}]}"#,
        correction: (r#""Month""#, r#""Month", "system": "http://unitsofmeasure.org", "code": "mo""#),
    }
}

const UNITS_OF_TIME: [(&str, &str); 7] = [
    ("year", "a"),
    ("month", "mo"),
    ("week", "wk"),
    ("day", "d"),
    ("hour", "h"),
    ("minute", "min"),
    ("second", "s"),
];

pub fn check<'a>(context: &mut Context<'_, 'a>, range: Node<'a>) {
    let (Some(low), Some(high)) = (range.child("low"), range.child("high")) else { return };
    let uncoded = || [low, high].into_iter().filter(|bound| bound.child("code").is_none());
    if low.text_of("unit") == high.text_of("unit") || uncoded().next().is_none() {
        return;
    }
    let (Some(low_code), Some(high_code)) = (ucum_code(low), ucum_code(high)) else { return };
    if low_code == high_code || ucum::are_alike(low_code, high_code) != Some(true) {
        return;
    }
    let advise = |bound: Node| {
        let code = bound.snippet_of("code", ucum_code(bound)?);
        Some(format!("{code} for {}", quote(bound.text_of("unit")?)))
    };
    let system = low.snippet_of("system", ucum::SYSTEM);
    let help = format!("add {system}, with {}", wording::list(uncoded().filter_map(advise), "and"));
    let message = "the order of the range was not checked: its units differ, and have no codes";
    context.report(Finding::new(&UNCODED_UNITS, range, message).help(help));
}

/// The code that a bound with a value has, or that its unit's text stands for.
fn ucum_code(bound: Node<'_>) -> Option<&str> {
    bound.text_of("value")?;
    if let Some(code) = bound.text_of("code") {
        return Some(code);
    }
    let unit = bound.text_of("unit")?.trim();
    let singular = unit.strip_suffix(['s', 'S']).unwrap_or(unit);
    match UNITS_OF_TIME.iter().find(|(name, _)| name.eq_ignore_ascii_case(singular)) {
        Some((_, code)) => Some(code),
        None => Some(unit).filter(|unit| ucum::is_valid(unit)),
    }
}

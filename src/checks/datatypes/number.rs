//! Whether an integer or a decimal is well written.

use crate::checks::context::Context;
use crate::checks::shared::hl7::only_to_hl7;
use crate::checks::shared::text::matches_regex;
use crate::definitions::Form;
use crate::diagnostic::{Fix, declare_findings};
use crate::element::Node;
use crate::fhirpath::Number;

declare_findings! {
    /// A whole number is badly written, or is outside the range of its type.
    ///
    /// A count cannot be negative or have a fraction, and no whole number starts with a zero.
    /// See <https://hl7.org/fhir/R5/datatypes.html#integer>.
    INVALID_INTEGER = "value/integer", Error {
        has_fix: true,
        example: r#"{"resourceType": "Patient", "multipleBirthInteger": 1.5}"#,
        correction: ("1.5", "2"),
    }

    /// A decimal is badly written, or has too many digits.
    ///
    /// It has a decimal point with digits on both sides, and no thousands separators. An exponent
    /// that starts with a zero, as in 1e-05, is valid, but HL7's validator rejects it.
    /// See <https://hl7.org/fhir/R5/datatypes.html#decimal>.
    INVALID_DECIMAL = "value/decimal", Error {
        has_fix: true,
        example: r#"<RiskAssessment xmlns="http://hl7.org/fhir">
  <status value="final"/><subject><display value="Ada"/></subject>
  <prediction><relativeRisk value="0,87"/></prediction>
</RiskAssessment>"#,
        correction: ("0,87", "0.87"),
    }
}

/// Fails with what to write instead.
pub fn validate_integer(form: Form, text: &str) -> Result<(), &'static str> {
    let (least, most) = (i64::from(i32::MIN), i64::from(i32::MAX));
    let (range, advice) = match form {
        Form::UnsignedInt => (0..=most, "write a whole number from 0 to 2147483647"),
        Form::PositiveInt => (1..=most, "write a whole number from 1 to 2147483647"),
        Form::Integer64 => (i64::MIN..=i64::MAX, "write a whole number that fits in 64 bits"),
        _ => (least..=most, "write a whole number from -2147483648 to 2147483647"),
    };
    let takes_sign = *range.start() < 0;
    let digits = if takes_sign { text.strip_prefix(['-', '+']).unwrap_or(text) } else { text };
    let is_plain = text == "0" || digits.starts_with(|c: char| matches!(c, '1'..='9'));
    match text.parse() {
        Ok(value) if is_plain && range.contains(&value) => Ok(()),
        _ => Err(advice),
    }
}

/// Fails with what to write instead.
pub fn validate_decimal(node: Node, text: &str) -> Result<(), &'static str> {
    if is_short_plain_decimal(text) {
        return Ok(());
    }
    match node.shape().value.as_ref().and_then(|value| matches_regex(text, value)) {
        Some(Ok(true)) => Ok(()),
        None | Some(Err(_)) if Number::parse(text).is_some() => Ok(()),
        _ if text.contains(',') => {
            Err("write a decimal point, not a comma, and no thousands separators")
        }
        _ if text.len() > 18 => Err(
            "write at most 18 digits before the point and 17 after it; small numbers can take an exponent, as in 3.2e-45",
        ),
        _ => Err("write a number such as 0.95, with digits on both sides of the point"),
    }
}

/// Every release allows these, and most runs then need not compile a regular expression.
fn is_short_plain_decimal(text: &str) -> bool {
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, "0"));
    let is_digits =
        |part: &str| (1..=17).contains(&part.len()) && part.bytes().all(|it| it.is_ascii_digit());
    is_digits(whole) && is_digits(fraction) && (whole == "0" || !whole.starts_with('0'))
}

/// Python and C write `1e-05`. The specification allows that, and HL7's validator does not.
pub fn check_exponent<'a>(context: &mut Context<'_, 'a>, decimal: Node<'a>) {
    let Some(text) = decimal.text() else { return };
    let Some(proper) = without_zeros_in_exponent(text) else { return };
    let message = format!("the exponent of {text} starts with 0");
    let advice = format!("write {proper}");
    let finding = only_to_hl7(&INVALID_DECIMAL, decimal, message).help(&advice);
    context.report(finding.fix(Fix::safe(advice, [decimal.set_value(&proper)])));
}

/// `None` if the exponent does not start with a zero.
fn without_zeros_in_exponent(text: &str) -> Option<String> {
    let (_, exponent) = text.split_once(['e', 'E'])?;
    let digits = exponent.trim_start_matches(['+', '-']);
    if !digits.starts_with('0') || exponent == "0" {
        return None;
    }
    Some(match digits.trim_start_matches('0') {
        "" => format!("{}0", text.strip_suffix(exponent)?),
        significant => format!("{}{significant}", text.strip_suffix(digits)?),
    })
}

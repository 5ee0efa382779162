//! Whether a primitive's value is written as its type requires.

use super::{binary, date, number, uri};
use crate::checks::context::Context;
use crate::checks::shared::separators::separator_advice;
use crate::checks::shared::text::{check_length, has_space_or_control};
use crate::definitions::Form;
use crate::diagnostic::{Finding, FindingKind, Fix, declare_findings};
use crate::element::{Node, is_id};
use crate::wording::quote;

declare_findings! {
    /// A value is an empty text.
    ///
    /// FHIR has no empty values: an element that has none is left out.
    /// See <https://hl7.org/fhir/R5/datatypes.html#primitive>.
    EMPTY = "value/empty", Error {
        has_fix: true,
        example: r#"{"resourceType": "Patient", "name": [{"family": "King", "text": ""}]}"#,
        correction: (r#", "text": """#, ""),
    }

    /// A text holds only white space, or has a control character.
    ///
    /// XML cannot carry control characters, so such a resource cannot be converted.
    /// See <https://hl7.org/fhir/R5/datatypes.html#string>.
    UNUSUAL_STRING = "value/string", Warning {
        example: r#"{"resourceType": "Patient", "name": [{"family": "King", "text": " "}]}"#,
        correction: (r#", "text": " ""#, ""),
    }

    /// A Boolean is neither `true` nor `false`.
    ///
    /// Both are written in lower case. See <https://hl7.org/fhir/R5/datatypes.html#boolean>.
    INVALID_BOOLEAN = "value/boolean", Error {
        has_fix: true,
        example: r#"<Patient xmlns="http://hl7.org/fhir"><active value="True"/></Patient>"#,
        correction: ("True", "true"),
    }

    /// A code has white space around it, or other than single spaces within it.
    ///
    /// A no-break space, which often comes with text that was pasted, is a warning.
    /// See <https://hl7.org/fhir/R5/datatypes.html#code>.
    INVALID_CODE = "value/code", Error {
        has_fix: true,
        example: r#"{"resourceType": "Patient", "gender": "female "}"#,
        correction: ("female ", "female"),
    }

    /// A value of the type `id` is not 1 to 64 letters, digits, hyphens and dots.
    ///
    /// See <https://hl7.org/fhir/R5/datatypes.html#id>.
    INVALID_ID = "value/id", Error {
        has_fix: true,
        example: r#"{"resourceType": "Patient", "meta": {"versionId": "draft_2"}}"#,
        correction: ("draft_2", "draft-2"),
    }
}

/// Whether the element has a value that is well written.
#[inline]
pub fn check<'a>(context: &mut Context<'_, 'a>, node: Node<'a>, form: Form) -> bool {
    let Some(text) = node.text() else { return false };
    if text.is_empty() {
        context.report(empty(node));
        return false;
    }
    if let Err(advice) = validate(node, form, text) {
        context.report(invalid(node, form, text, advice));
        return false;
    }
    if form == Form::String {
        check_string(context, node, text);
    }
    true
}

/// Fails with what to write instead.
#[inline]
fn validate(node: Node, form: Form, text: &str) -> Result<(), &'static str> {
    match form {
        Form::Boolean if !matches!(text, "true" | "false") => Err("write true or false"),
        Form::Code if !is_code(text) => {
            Err("a code has no white space but single spaces between words")
        }
        Form::Id if !is_id(text) => Err("an id has up to 64 letters, digits, hyphens and dots"),
        Form::String | Form::Xhtml | Form::Boolean | Form::Code | Form::Id => Ok(()),
        Form::Integer | Form::UnsignedInt | Form::PositiveInt | Form::Integer64 => {
            number::validate_integer(form, text)
        }
        Form::Decimal => number::validate_decimal(node, text),
        Form::Date | Form::DateTime | Form::Instant | Form::Time => {
            date::validate(node, form, text)
        }
        Form::Base64 => binary::validate_base64(node, text),
        Form::Uri | Form::Oid | Form::Uuid | Form::Canonical => uri::validate(form, text),
    }
}

fn kind_of_finding(form: Form) -> &'static FindingKind {
    match form {
        Form::String | Form::Xhtml => &UNUSUAL_STRING,
        Form::Boolean => &INVALID_BOOLEAN,
        Form::Code => &INVALID_CODE,
        Form::Id => &INVALID_ID,
        Form::Integer | Form::UnsignedInt | Form::PositiveInt | Form::Integer64 => {
            &number::INVALID_INTEGER
        }
        Form::Decimal => &number::INVALID_DECIMAL,
        Form::Date | Form::DateTime | Form::Instant | Form::Time => &date::INVALID_DATE,
        Form::Base64 => &binary::INVALID_BASE64,
        Form::Uri | Form::Oid | Form::Uuid | Form::Canonical => &uri::INVALID_URI,
    }
}

#[cold]
fn empty(node: Node) -> Finding {
    let removal = if node.children().is_empty() { node.remove() } else { None };
    Finding::new(&EMPTY, node, format!("{} is empty", node.key()))
        .help("give it a value, or leave the element out")
        .fix(removal.map(|edit| Fix::safe("remove it", [edit])))
}

#[cold]
fn invalid(node: Node, form: Form, text: &str, advice: &str) -> Finding {
    let message = format!("{} is not a valid {}", quote(text), node.shape().type_name());
    let on_separators = if form.is_json_number() { separator_advice(form, text) } else { None };
    Finding::new(kind_of_finding(form), node, message)
        .help(on_separators.as_deref().unwrap_or(advice))
        .fix(respell(node, form, text.trim()))
        .from(&node.shape().origin)
}

/// The fix for a value that can mean only one thing.
fn respell(node: Node, form: Form, trimmed: &str) -> Option<Fix> {
    let proper = match form {
        Form::Boolean => trimmed.to_lowercase(),
        Form::Uuid if trimmed.starts_with("urn:uuid:") => trimmed.to_lowercase(),
        Form::Date | Form::DateTime | Form::Instant => date::respell(trimmed),
        Form::Base64 => binary::without_white_space(trimmed),
        _ => trimmed.to_owned(),
    };
    if proper.is_empty() || validate(node, form, &proper).is_err() {
        return None;
    }
    let description = match form {
        Form::Base64 => "remove the white space".to_owned(),
        _ => format!("write {}", quote(&proper)),
    };
    Some(Fix::safe(description, [node.set_value(&proper)]))
}

fn check_string<'a>(context: &mut Context<'_, 'a>, node: Node<'a>, text: &str) {
    let shape = node.shape();
    if let Some(value) = &shape.value
        && let Some(too_long) = check_length(node, text, value, &shape.origin)
    {
        context.report(too_long);
    }
    let is_control = |byte: u8| byte < b' ' && !matches!(byte, b'\t' | b'\n' | b'\r');
    // Without an early exit the compiler can test many bytes at once.
    let fault = if text.bytes().fold(false, |found, byte| found | is_control(byte)) {
        "holds a control character, which XML cannot carry"
    } else if text.trim_ascii_start().is_empty() {
        "holds only white space"
    } else {
        return;
    };
    let message = format!("{} {fault}", node.key());
    context.report(Finding::new(&UNUSUAL_STRING, node, message).help("remove it"));
}

fn is_code(text: &str) -> bool {
    let is_one_word = !text.is_empty() && !has_space_or_control(text);
    let is_word = |word: &[u8]| !word.is_empty() && !word.iter().any(u8::is_ascii_whitespace);
    is_one_word || text.as_bytes().split(|&byte| byte == b' ').all(is_word)
}

/// The specification allows a no-break space in a code, and HL7's validator does not.
pub fn check_spaces_in_code<'a>(context: &mut Context<'_, 'a>, node: Node<'a>) {
    let Some(code) = node.text() else { return };
    if !code.is_ascii() && code.contains(|it: char| !it.is_ascii() && it.is_whitespace()) {
        let message = format!("the code {} has a no-break space, or one like it", quote(code));
        let finding = Finding::warning(&INVALID_CODE, node, message).error_to_hl7(true);
        context.report(finding.help("remove it, or write a plain space"));
    }
}

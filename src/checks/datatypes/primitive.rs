//! Whether a primitive's value is written as its type requires.

use crate::checks::context::Context;
use crate::checks::shared::edits;
use crate::checks::shared::respelling::{respell, separator_advice};
use crate::checks::shared::text::{check_length, matches_regex};
use crate::definitions::{Form, canonical};
use crate::diagnostic::{Finding, Fix, rules};
use crate::element::{Node, is_id};
use crate::fhirpath::{Number, Precision, Temporal, TemporalKind};
use crate::wording::quote;

/// Whether the element has a value that is well written.
#[inline]
pub fn check<'a>(context: &mut Context<'_, 'a>, node: Node<'a>, form: Form) -> bool {
    let Some(text) = node.text() else { return false };
    if text.is_empty() {
        let finding = Finding::error(&rules::VALUE, node, format!("{} is empty", node.key()));
        let fix = node.children().is_empty().then(|| edits::remove(node)).flatten();
        let fix = fix.map(|edit| Fix::safe("remove it", [edit]));
        context.report(finding.help("give it a value, or leave the element out").fix(fix));
        return false;
    }
    if let Err(advice) = judge(node, form, text) {
        let message = format!("{} is not a valid {}", quote(text), node.shape().type_name());
        let finding = Finding::error(&rules::VALUE, node, message);
        let of_number = form.is_json_number().then(|| separator_advice(form, text)).flatten();
        let advice = of_number.unwrap_or_else(|| advice.to_owned());
        context
            .report(finding.help(advice).fix(respelt(node, form, text)).from(&node.shape().origin));
        return false;
    }
    if form == Form::String {
        check_string(context, node, text);
    }
    true
}

#[cold]
fn respelt(node: Node, form: Form, text: &str) -> Option<Fix> {
    let proper =
        respell(form, text).filter(|it| !it.is_empty() && judge(node, form, it).is_ok())?;
    Some(Fix::safe(format!("write {}", quote(&proper)), [edits::set_value(node, &proper)]))
}

/// Fails with what to write instead.
#[inline]
fn judge(node: Node, form: Form, text: &str) -> Result<(), &'static str> {
    let require = |holds: bool, advice| if holds { Ok(()) } else { Err(advice) };
    match form {
        Form::String | Form::Xhtml => Ok(()),
        Form::Boolean => require(matches!(text, "true" | "false"), "write true or false"),
        Form::Code => {
            require(is_code(text), "a code has no white space but single spaces between words")
        }
        Form::Id => require(is_id(text), "an id has up to 64 letters, digits, hyphens and dots"),
        Form::Integer => integer(
            text,
            i32::MIN.into(),
            i32::MAX.into(),
            "write a whole number from -2147483648 to 2147483647",
        ),
        Form::UnsignedInt => {
            integer(text, 0, i32::MAX.into(), "write a whole number from 0 to 2147483647")
        }
        Form::PositiveInt => {
            integer(text, 1, i32::MAX.into(), "write a whole number from 1 to 2147483647")
        }
        Form::Integer64 => {
            integer(text, i64::MIN, i64::MAX, "write a whole number that fits in 64 bits")
        }
        Form::Decimal => decimal(node, text),
        Form::Date | Form::DateTime | Form::Instant | Form::Time => moment(node, form, text),
        Form::Base64 => require(
            is_base64(text),
            "encode the data as Base64, padded with = to a multiple of four characters",
        ),
        Form::Uri => uri(text),
        Form::Oid => require(text.starts_with("urn:oid:"), "write it as urn:oid:1.2.3")
            .and_then(|()| uri(text)),
        Form::Uuid => require(text.starts_with("urn:uuid:"), "write it as urn:uuid: and the UUID")
            .and_then(|()| uri(text)),
        Form::Canonical => {
            let is_rooted = text.starts_with('#') || canonical::is_absolute(text);
            require(
                is_rooted,
                "a canonical URL is absolute, or # and the id of a contained resource",
            )
            .and_then(|()| uri(canonical::split(text).0))
        }
    }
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
    let oddity = match text.bytes().fold(false, |found, byte| found | is_control(byte)) {
        true => "holds a control character, which XML cannot carry",
        false if text.trim_ascii_start().is_empty() => "holds only white space",
        false => return,
    };
    context.report(
        Finding::warning(&rules::VALUE, node, format!("{} {oddity}", node.key())).help("remove it"),
    );
}

/// Without an early exit the compiler can test many bytes at once.
#[inline]
fn has_space_or_control(text: &str) -> bool {
    text.bytes().fold(false, |found, byte| found | (byte <= b' '))
}

fn is_code(text: &str) -> bool {
    let is_one_word = !text.is_empty() && !has_space_or_control(text);
    let is_word = |word: &[u8]| !word.is_empty() && !word.iter().any(u8::is_ascii_whitespace);
    is_one_word || text.as_bytes().split(|&byte| byte == b' ').all(is_word)
}

fn integer(text: &str, least: i64, most: i64, advice: &'static str) -> Result<(), &'static str> {
    let digits = if least < 0 { text.strip_prefix(['-', '+']).unwrap_or(text) } else { text };
    let is_plain = text == "0" || digits.starts_with(|c: char| matches!(c, '1'..='9'));
    text.parse()
        .ok()
        .filter(|value| is_plain && (least..=most).contains(value))
        .map(drop)
        .ok_or(advice)
}

/// Every release allows these, and most runs then need not compile a regular expression.
fn is_short_plain_decimal(text: &str) -> bool {
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, "0"));
    let is_digits =
        |part: &str| (1..=17).contains(&part.len()) && part.bytes().all(|it| it.is_ascii_digit());
    is_digits(whole) && is_digits(fraction) && (whole == "0" || !whole.starts_with('0'))
}

fn decimal(node: Node, text: &str) -> Result<(), &'static str> {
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

fn moment(node: Node, form: Form, text: &str) -> Result<(), &'static str> {
    let (kind, advice) = match form {
        Form::Date => (
            TemporalKind::Date,
            "write a date that exists as YYYY-MM-DD, YYYY-MM or YYYY, without a time",
        ),
        Form::Time => (TemporalKind::Time, "write a time as hh:mm:ss, without a time zone"),
        Form::Instant => (
            TemporalKind::DateTime,
            "write a date and time with seconds and a zone, as in 2024-03-01T14:30:00Z",
        ),
        _ => (
            TemporalKind::DateTime,
            "write a date that exists as YYYY-MM-DD, YYYY-MM or YYYY, or with a time as in 2024-03-01T14:30:00Z",
        ),
    };
    match Temporal::parse(text, kind).ok_or(advice)? {
        moment if moment.precision <= Precision::Day && form != Form::Instant => Ok(()),
        moment if moment.precision < Precision::Second => Err(advice),
        _ if is_finer_than_nanoseconds(text) && !node.tree.release.predates_r5() => {
            Err("write at most nine digits after the seconds")
        }
        moment if kind == TemporalKind::DateTime && !moment.has_zone() => {
            Err("a time needs a zone: add Z, or an offset such as +01:00")
        }
        _ => Ok(()),
    }
}

fn is_finer_than_nanoseconds(text: &str) -> bool {
    let fraction = text.split_once('.').map_or("", |(_, fraction)| fraction);
    fraction.bytes().take_while(u8::is_ascii_digit).count() > 9
}

fn is_base64(text: &str) -> bool {
    let is_letter = |byte: u8| (byte | 0x20).wrapping_sub(b'a') < 26;
    let is_symbol = |byte: u8| is_letter(byte) | matches!(byte, b'/'..=b'9') | (byte == b'+');
    let body = text.trim_end_matches(|c: char| c == '=' || c.is_ascii_whitespace());
    let padding = text[body.len()..].matches('=').count();
    // Without a branch the compiler can test many bytes at once, and attachments are long.
    let is_unbroken = body.bytes().fold(true, |all, byte| all & is_symbol(byte));
    let symbols =
        if is_unbroken { body.len() } else { body.bytes().filter(|&it| is_symbol(it)).count() };
    let is_clean =
        is_unbroken || body.bytes().all(|byte| is_symbol(byte) || byte.is_ascii_whitespace());
    is_clean && padding <= 2 && symbols > 0 && (symbols + padding).is_multiple_of(4)
}

#[inline]
fn uri(text: &str) -> Result<(), &'static str> {
    if has_space_or_control(text) {
        return Err("a URI has no white space; write a space as %20");
    }
    match (text.strip_prefix("urn:oid:"), text.strip_prefix("urn:uuid:")) {
        (Some(oid), _) if !is_oid(oid) => {
            Err("an OID is numbers and dots, as in urn:oid:2.16.840.1")
        }
        (_, Some(uuid)) if !is_uuid(uuid.split('#').next().unwrap_or(uuid)) => {
            Err("a UUID is 8-4-4-4-12 hexadecimal digits, in lower case")
        }
        _ if text.starts_with("oid:") || text.starts_with("uuid:") => Err("put urn: before it"),
        _ => Ok(()),
    }
}

fn is_oid(text: &str) -> bool {
    let is_arc = |arc: &str| {
        arc == "0"
            || !arc.is_empty()
                && !arc.starts_with('0')
                && arc.bytes().all(|byte| byte.is_ascii_digit())
    };
    text.split_once('.')
        .is_some_and(|(root, rest)| matches!(root, "0" | "1" | "2") && rest.split('.').all(is_arc))
}

fn is_uuid(text: &str) -> bool {
    text.split('-').map(str::len).eq([8, 4, 4, 4, 12])
        && text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'a'..=b'f' | b'-'))
}

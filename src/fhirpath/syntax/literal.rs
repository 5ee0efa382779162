//! Reads the values that an expression spells out.

use std::borrow::Cow;

use super::grammar::{Pair, Rule, next, span_of};
use super::tree::Literal;
use crate::fhirpath::error::{Error, ErrorKind, Result};
use crate::fhirpath::value::{Number, Quantity, Temporal, TemporalKind};

pub fn literal(pair: Pair) -> Result<Literal> {
    let text = pair.as_str();
    let invalid = |what: &str| {
        Error::new(ErrorKind::Syntax, format!("{} is not a valid {what}", text.trim_end()))
    };
    let temporal = |text, kind| {
        Temporal::parse(text, kind).map(Literal::Temporal).ok_or_else(|| invalid("date or time"))
    };
    match pair.as_rule() {
        Rule::nothing => Ok(Literal::Nothing),
        Rule::boolean => Ok(Literal::Boolean(text == "true")),
        Rule::string => unquote(&pair).map(|text| Literal::String(text.into_owned())),
        Rule::time => temporal(&text[2..], TemporalKind::Time),
        Rule::date_time if text.contains('T') => {
            temporal(text[1..].trim_end_matches('T'), TemporalKind::DateTime)
        }
        Rule::date_time => temporal(&text[1..], TemporalKind::Date),
        Rule::long => text
            .trim_end_matches('L')
            .parse()
            .map(Literal::Long)
            .map_err(|_| invalid("64-bit integer")),
        _ => {
            let mut parts = pair.into_inner();
            let digits = next(&mut parts)?.as_str();
            let number = || Number::parse(digits).ok_or_else(|| invalid("number"));
            match parts.next() {
                Some(unit) => {
                    Ok(Literal::Quantity(Box::new(Quantity::new(number()?, &unquote(&unit)?))))
                }
                None if digits.contains('.') => number().map(Literal::Decimal),
                // So that -2147483648 can be written.
                None => digits
                    .parse()
                    .map(Literal::Integer)
                    .or_else(|_| digits.parse().map(Literal::Long))
                    .map_err(|_| invalid("integer")),
            }
        }
    }
}

/// The text of a string or identifier.
pub fn unquote<'t>(pair: &Pair<'t>) -> Result<Cow<'t, str>> {
    let text = pair.as_str();
    if !text.starts_with(['\'', '`']) {
        return Ok(text.into());
    }
    unescape(&text[1..text.len() - 1]).map(Cow::Owned).ok_or_else(|| {
        Error::new(
            ErrorKind::Syntax,
            "\\u must be followed by the four hexadecimal digits of a character",
        )
        .at(span_of(pair))
    })
}

/// Reads the escapes that JSON and FHIRPath share. Any other keeps its backslash, since published
/// invariants write `\s` and `\.` in patterns.
pub fn unescape(text: &str) -> Option<String> {
    let mut units: Vec<u16> = Vec::with_capacity(text.len());
    let mut rest = text;
    while let Some((before, escape)) = rest.split_once('\\') {
        units.extend(before.encode_utf16());
        let (unit, length) = match escape.bytes().next() {
            Some(b'u') => (hexadecimal(escape.get(1..5)?)?, 5),
            Some(b'f') => (0x0C, 1),
            Some(b'n') => (b'\n'.into(), 1),
            Some(b'r') => (b'\r'.into(), 1),
            Some(b't') => (b'\t'.into(), 1),
            Some(same @ (b'\\' | b'/' | b'\'' | b'"' | b'`')) => (same.into(), 1),
            _ => (b'\\'.into(), 0),
        };
        units.push(unit);
        rest = &escape[length..];
    }
    units.extend(rest.encode_utf16());
    String::from_utf16(&units).ok()
}

/// Rust's own parser would take a sign.
pub fn hexadecimal(digits: &str) -> Option<u16> {
    if digits.starts_with('+') { None } else { u16::from_str_radix(digits, 16).ok() }
}

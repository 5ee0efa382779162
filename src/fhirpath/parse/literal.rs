//! Reads the values that an expression spells out.

use super::{Pair, Rule, next, span_of};
use crate::fhirpath::ast::Literal;
use crate::fhirpath::error::Result;
use crate::fhirpath::functions::unescape_json;
use crate::fhirpath::{Error, ErrorKind, Number, Quantity, Temporal, TemporalKind};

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
        Rule::string => unquote(&pair).map(Literal::String),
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
pub fn unquote(pair: &Pair) -> Result<String> {
    let text = pair.as_str();
    if !text.starts_with(['\'', '`']) {
        return Ok(text.to_owned());
    }
    unescape_json(&text[1..text.len() - 1]).ok_or_else(|| {
        Error::new(
            ErrorKind::Syntax,
            "\\u must be followed by the four hexadecimal digits of a character",
        )
        .at(span_of(pair))
    })
}

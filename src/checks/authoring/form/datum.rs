//! An answer, or a value that a form compares answers with.

use std::cmp::Ordering;

use crate::checks::authoring::shared::raw;
use crate::document::Raw;
use crate::fhirpath::{self, Number, Quantity, Temporal, TemporalKind, Value};
use crate::wording::quote;

#[derive(Clone, Copy)]
pub struct Datum<'d> {
    /// The end of its key, which names its type: `Coding` for `valueCoding`.
    pub suffix: &'d str,
    raw: Raw<'d>,
}

impl<'d> Datum<'d> {
    /// The child `prefix[x]`.
    pub fn of(holder: Raw<'d>, prefix: &str) -> Option<Self> {
        raw::choice(holder, prefix).map(|(suffix, raw)| Self { suffix, raw })
    }

    pub fn text(self) -> Option<&'d str> {
        self.raw.value()
    }

    pub fn part(self, name: &str) -> Option<&'d str> {
        self.raw.value_of(name)
    }

    /// The number, or a quantity's.
    pub fn number(self) -> Option<Number> {
        Number::parse(self.text().or_else(|| self.part("value"))?)
    }

    pub fn temporal(self) -> Option<Temporal> {
        let kind = match self.suffix {
            "Date" | "DateTime" | "Instant" => TemporalKind::DateTime,
            "Time" => TemporalKind::Time,
            _ => return None,
        };
        Temporal::parse(self.text()?, kind)
    }

    pub fn is_same_as(self, other: Datum) -> bool {
        let agree = |name| self.part(name) == other.part(name);
        match (self.suffix, other.suffix) {
            // A coding without a code has only its words.
            ("Coding", "Coding") if self.part("code").is_none() => {
                agree("code") && agree("display")
            }
            ("Coding", "Coding") => {
                agree("code") && (agree("system") || other.part("system").is_none())
            }
            ("Reference", "Reference") => agree("reference"),
            _ => {
                self.order(other) == Some(Ordering::Equal)
                    || self.text().is_some() && self.text() == other.text()
            }
        }
    }

    /// `None` where it cannot be told.
    pub fn order(self, other: Datum) -> Option<Ordering> {
        fhirpath::order(&self.comparable()?, &other.comparable()?).ok()?
    }

    fn comparable(self) -> Option<Value<'static>> {
        match self.suffix {
            "Integer" | "Decimal" => self.number().map(Value::Decimal),
            "Quantity" => Some(Quantity::from_parts(self.number()?, |it| self.part(it)).into()),
            "String" => Some(self.text()?.to_owned().into()),
            _ => self.temporal().map(Value::Temporal),
        }
    }
}

impl std::fmt::Display for Datum<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let first_of = |names: &[&str]| names.iter().find_map(|it| self.part(it)).unwrap_or("");
        let shown = match (self.suffix, self.text()) {
            ("String" | "Uri" | "Code", Some(text)) => quote(text),
            (_, Some(text)) => text.to_owned(),
            ("Quantity", None) => {
                format!("{} {}", first_of(&["value"]), first_of(&["code", "unit"]))
            }
            (_, None) => quote(first_of(&["code", "reference", "display"])),
        };
        formatter.write_str(shown.trim_end())
    }
}

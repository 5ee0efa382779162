//! The value of a choice element: an answer, or what a Questionnaire compares answers with.

use std::cmp::Ordering;

use crate::checks::context::raw;
use crate::document::Raw;
use crate::fhirpath::{self, Doubt, Number, Quantity, Temporal, TemporalKind, Value};
use crate::wording::quote;

#[derive(Clone, Copy)]
pub struct TypedValue<'d> {
    /// The end of its key, which names its type: `Coding` for `valueCoding`.
    pub suffix: &'d str,
    raw: Raw<'d>,
}

impl<'d> TypedValue<'d> {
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

    /// The text of an Expression, or of a string that holds one.
    pub fn fhirpath(self) -> Result<&'d str, Doubt> {
        self.text().map_or_else(|| fhirpath_of(self.raw), Ok)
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

    pub fn is_same_as(self, other: TypedValue) -> bool {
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
    pub fn order(self, other: TypedValue) -> Option<Ordering> {
        fhirpath::order(&self.comparable()?, &other.comparable()?).ok()?
    }

    pub fn comparable(self) -> Option<Value<'static>> {
        match self.suffix {
            "Integer" | "Decimal" => self.number().map(Value::Decimal),
            "Quantity" => Some(Quantity::from_parts(self.number()?, |it| self.part(it)).into()),
            "String" => Some(self.text()?.to_owned().into()),
            _ => self.temporal().map(Value::Temporal),
        }
    }
}

pub fn fhirpath_of(expression: Raw<'_>) -> Result<&str, Doubt> {
    match (expression.value_of("language"), expression.value_of("expression")) {
        (Some("text/fhirpath"), Some(text)) => Ok(text),
        _ => Err(Doubt::Other("its expression is not in FHIRPath".to_owned())),
    }
}

impl std::fmt::Display for TypedValue<'_> {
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

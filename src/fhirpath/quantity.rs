//! Numbers with units.

use std::fmt;

use super::Number;
use crate::element::Node;
use crate::terminology::ucum;

/// Each calendar unit with the UCUM unit that it equals. A year and a month equal none.
const CALENDAR: [(&str, Option<&str>); 8] = [
    ("year", None),
    ("month", None),
    ("week", Some("wk")),
    ("day", Some("d")),
    ("hour", Some("h")),
    ("minute", Some("min")),
    ("second", Some("s")),
    ("millisecond", Some("ms")),
];

#[derive(Debug, Clone)]
pub struct Quantity {
    pub value: Number,
    pub unit: String,
    kind: UnitKind,
    /// What a FHIR quantity shows for its unit.
    text: Option<String>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
enum UnitKind {
    Ucum,
    Calendar,
    /// A code of this other system.
    Foreign(String),
    /// Text without a code.
    Uncoded,
}

impl Quantity {
    /// A quantity as FHIRPath writes it: in a UCUM unit, or a calendar one such as `days`.
    pub fn new(value: Number, unit: &str) -> Self {
        let is_calendar =
            CALENDAR.iter().any(|(word, _)| *word == unit.strip_suffix('s').unwrap_or(unit));
        let kind = if is_calendar { UnitKind::Calendar } else { UnitKind::Ucum };
        Self { value, unit: unit.to_owned(), kind, text: None }
    }

    /// A quantity from the parts of FHIR's.
    pub fn from_parts<'t>(value: Number, part: impl Fn(&str) -> Option<&'t str>) -> Self {
        let text = part("unit");
        let (kind, unit) = match (part("system"), part("code"), text) {
            (Some(ucum::SYSTEM) | None, Some(code), _) => (UnitKind::Ucum, code),
            (Some(system), Some(code), _) => (UnitKind::Foreign(system.to_owned()), code),
            (_, None, Some(text)) => (UnitKind::Uncoded, text),
            (_, None, None) => (UnitKind::Ucum, "1"),
        };
        Self { value, unit: unit.to_owned(), kind, text: text.map(str::to_owned) }
    }

    pub fn of_node(node: Node) -> Option<Self> {
        Some(Self::from_parts(Number::parse(node.text_of("value")?)?, |name| node.text_of(name)))
    }

    pub fn with_value(&self, value: Number) -> Self {
        Self { value, ..self.clone() }
    }

    /// The calendar unit, in the singular, that this one is or equals.
    pub fn calendar_unit(&self) -> Option<&'static str> {
        let row = CALENDAR.iter().find(|(word, code)| match self.kind {
            UnitKind::Calendar => self.unit.starts_with(word),
            _ => *code == Some(&self.unit),
        });
        row.map(|(word, _)| *word)
    }

    /// With `loosely`, a calendar year or month counts as UCUM's average one.
    fn ucum_unit(&self, loosely: bool) -> Option<&str> {
        match (&self.kind, self.calendar_unit()) {
            (UnitKind::Ucum, _) => Some(&self.unit),
            (UnitKind::Calendar, Some("year")) => loosely.then_some("a"),
            (UnitKind::Calendar, Some("month")) => loosely.then_some("mo"),
            (UnitKind::Calendar, word) => CALENDAR.iter().find(|row| Some(row.0) == word)?.1,
            _ => None,
        }
    }

    /// This quantity's value in the unit of `other`.
    pub fn value_in(&self, other: &Self, loosely: bool) -> Option<Number> {
        let is_uncoded = self.kind == UnitKind::Uncoded || other.kind == UnitKind::Uncoded;
        let same_text = self.unit == other.unit || self.text.is_some() && self.text == other.text;
        if self.kind == other.kind && self.unit == other.unit || is_uncoded && same_text {
            return Some(self.value);
        }
        let loosely = loosely
            || [self, other].iter().all(|it| matches!(it.calendar_unit(), Some("year" | "month")));
        let (from, to) =
            (ucum::scale(self.ucum_unit(loosely)?)?, ucum::scale(other.ucum_unit(loosely)?)?);
        if from.base != to.base {
            return None;
        }
        Some(
            self.on_scale(&from)?
                .add(number(to.offset)?.negate())?
                .divide(number(to.factor)?)?
                .settle(),
        )
    }

    /// The value in UCUM's base units, or as it is if the unit is not UCUM's.
    pub fn in_base_units(&self) -> Number {
        let scale = self.ucum_unit(true).filter(|&unit| unit != "1").and_then(ucum::scale);
        scale.and_then(|scale| self.on_scale(&scale)).unwrap_or(self.value).settle()
    }

    fn on_scale(&self, scale: &ucum::Scale) -> Option<Number> {
        self.value.multiply(number(scale.factor)?)?.add(number(scale.offset)?)
    }

    /// The product or quotient of the two units.
    pub fn combined_unit(&self, operator: char, other: &Self) -> Option<String> {
        Some(match (self.ucum_unit(false), operator, other.ucum_unit(false)) {
            (_, _, Some("1")) => self.unit.clone(),
            (Some("1"), '.', _) => other.unit.clone(),
            (Some(left), '/', Some(right)) if left == right => "1".to_owned(),
            (Some(left), _, Some(right)) => {
                let right =
                    if right.starts_with('/') { format!("1{right}") } else { right.to_owned() };
                if right.contains(['.', '/']) {
                    format!("{left}{operator}({right})")
                } else {
                    format!("{left}{operator}{right}")
                }
            }
            _ => return None,
        })
    }
}

fn number((integer, exponent): ucum::Scientific) -> Option<Number> {
    Number::scientific(integer, exponent.into())
}

impl fmt::Display for Quantity {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.kind {
            UnitKind::Calendar => write!(formatter, "{} {}", self.value, self.unit),
            _ => write!(formatter, "{} '{}'", self.value, self.unit),
        }
    }
}

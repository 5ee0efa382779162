//! Numbers with units.

use std::fmt;

use super::{Number, TimeUnit};
use crate::element::Node;
use crate::terminology::ucum;

#[derive(Debug, Clone)]
pub struct Quantity {
    pub value: Number,
    pub unit: String,
    kind: UnitKind,
    /// What a FHIR quantity shows for its unit.
    text: Option<String>,
    /// FHIR's units of time stand for the calendar's, so that an age of 41 `a` is 41 years.
    is_from_fhir: bool,
}

#[derive(Debug, Clone, PartialEq, Eq)]
enum UnitKind {
    Ucum,
    Calendar(TimeUnit),
    /// A code of this other system.
    Foreign(String),
    /// Text without a code.
    Uncoded,
}

impl Quantity {
    /// A quantity as FHIRPath writes it: in a UCUM unit, or a calendar one such as `days`.
    pub fn new(value: Number, unit: &str) -> Self {
        let kind = TimeUnit::from_word(unit).map_or(UnitKind::Ucum, UnitKind::Calendar);
        Self { value, unit: unit.to_owned(), kind, text: None, is_from_fhir: false }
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
        Self {
            value,
            unit: unit.to_owned(),
            kind,
            text: text.map(str::to_owned),
            is_from_fhir: true,
        }
    }

    pub fn of_node(node: Node) -> Option<Self> {
        Some(Self::from_parts(Number::parse(node.text_of("value")?)?, |name| node.text_of(name)))
    }

    pub fn with_value(&self, value: Number) -> Self {
        Self { value, ..self.clone() }
    }

    /// The `system`, `code` and `unit` that FHIR would write.
    pub(super) fn unit_parts(&self) -> [(&'static str, Option<&str>); 3] {
        let (system, code) = match &self.kind {
            UnitKind::Foreign(system) => (Some(system.as_str()), Some(self.unit.as_str())),
            UnitKind::Uncoded => (None, None),
            _ => (Some(ucum::SYSTEM), self.ucum_unit(true)),
        };
        [("system", system), ("code", code), ("unit", self.text.as_deref().or(Some(&self.unit)))]
    }

    /// Whether the unit is a word such as `days`.
    pub fn is_calendar(&self) -> bool {
        matches!(self.kind, UnitKind::Calendar(_))
    }

    /// The calendar unit that this one is, equals or stands for.
    pub fn calendar_unit(&self) -> Option<TimeUnit> {
        self.nearest_calendar_unit().filter(|unit| unit.is_definite() || self.follows_calendar())
    }

    fn follows_calendar(&self) -> bool {
        self.is_calendar() || self.is_from_fhir
    }

    fn nearest_calendar_unit(&self) -> Option<TimeUnit> {
        match self.kind {
            UnitKind::Calendar(unit) => Some(unit),
            UnitKind::Ucum => TimeUnit::from_ucum(&self.unit),
            UnitKind::Uncoded => {
                TimeUnit::from_word(&self.unit).or(TimeUnit::from_ucum(&self.unit))
            }
            UnitKind::Foreign(_) => None,
        }
    }

    /// With `loosely`, a calendar year or month counts as UCUM's average one.
    fn ucum_unit(&self, loosely: bool) -> Option<&str> {
        match self.kind {
            UnitKind::Ucum => Some(&self.unit),
            UnitKind::Calendar(unit) => (loosely || unit.is_definite()).then(|| unit.ucum()),
            _ => None,
        }
    }

    /// The two units, if the calendar's factors and not UCUM's lead from this one to the other.
    fn calendar_units(&self, other: &Self, loosely: bool) -> Option<(TimeUnit, TimeUnit)> {
        let has_word = self.is_calendar() || other.is_calendar();
        let both_follow = self.follows_calendar() && other.follows_calendar();
        // A conversion that is asked for takes place in the system that it starts from.
        let applies = has_word && both_follow || loosely && self.is_calendar();
        applies.then(|| self.nearest_calendar_unit().zip(other.nearest_calendar_unit()))?
    }

    /// This quantity's value in the unit of `other`. With `loosely`, years and months convert
    /// between the calendar and UCUM.
    pub fn value_in(&self, other: &Self, loosely: bool) -> Option<Number> {
        let is_uncoded = self.kind == UnitKind::Uncoded || other.kind == UnitKind::Uncoded;
        let same_text = self.unit == other.unit || self.text.is_some() && self.text == other.text;
        if self.kind == other.kind && self.unit == other.unit || is_uncoded && same_text {
            return Some(self.value);
        }
        if let Some((from, to)) = self.calendar_units(other, loosely) {
            let [from, to] = from.ratio_to(to).map(Number::from);
            return Some(self.value.multiply(from)?.divide(to)?.settle());
        }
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
            UnitKind::Calendar(_) => write!(formatter, "{} {}", self.value, self.unit),
            _ => write!(formatter, "{} '{}'", self.value, self.unit),
        }
    }
}

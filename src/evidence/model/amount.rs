//! A number in a file, with its unit and its place.

use std::fmt;

use crate::checks::placeholder;
use crate::definitions::Role;
use crate::element::Node;
use crate::evidence::bounds::Bounds;
use crate::evidence::rounded::{Comparator, Rounded};
use crate::evidence::vocabulary::{Kind, Method, VOCABULARY};
use crate::fhirpath::{Number, Quantity};

/// A Quantity's value, or a bare decimal. It displays as a message shows it: `<0.05`, `12%`, `3 kg`.
#[derive(Clone, Copy)]
pub struct Amount<'a> {
    /// The number itself, which a label points at.
    pub node: Node<'a>,
    pub number: Rounded,
}

/// A whole number of participants, events or studies.
#[derive(Clone, Copy)]
pub struct Count<'a> {
    pub node: Node<'a>,
    pub value: i64,
}

impl<'a> Amount<'a> {
    pub fn of_decimal(node: Node<'a>) -> Option<Self> {
        Some(Self { node, number: Rounded::parse(number_text(node)?)? })
    }

    pub fn of_quantity(quantity: Node<'a>) -> Option<Self> {
        let mut amount = Self::of_decimal(quantity.child("value")?)?;
        amount.number.comparator = match quantity.text_of("comparator") {
            Some("<" | "<=") => Some(Comparator::Below),
            Some(">" | ">=") => Some(Comparator::Above),
            Some("ad") => Some(Comparator::Unknown),
            _ => None,
        };
        Some(amount)
    }

    pub fn value(self) -> f64 {
        self.number.value
    }

    pub fn bounds(self) -> Bounds {
        self.number.bounds()
    }

    /// The bounds, with 5% as 0.05.
    pub fn fraction(self) -> Bounds {
        self.bounds() * if self.is_percent() { 0.01 } else { 1.0 }
    }

    /// Whether this share can be that fraction. Without a unit, real files write a quarter as 0.25
    /// or as 25. The margin is for a share that was rounded twice (45.45, 45.5, 46), or that a
    /// program wrote with its floating-point error.
    pub fn may_be_share(self, fraction: f64) -> bool {
        let bounds = self.bounds().widened(self.number.step / 20.0 + 1e-9);
        bounds.contains(fraction * 100.0) || (!self.is_percent() && bounds.contains(fraction))
    }

    pub fn is_negative(self) -> bool {
        self.value() < 0.0 && self.bounds().most < 0.0
    }

    /// The number alone, with the digits that it was given.
    pub fn digits(self) -> String {
        let text = self.node.text().unwrap_or_default();
        Number::parse(text).map_or_else(|| text.to_owned(), |number| number.to_string())
    }

    /// Whether `number` has been turned into another unit than it is written in.
    pub fn is_converted(self) -> bool {
        Self::of_decimal(self.node)
            .is_some_and(|written| written.value().to_bits() != self.value().to_bits())
    }

    /// The unit as a reader would have it.
    pub fn unit(self) -> Option<&'a str> {
        if self.is_unitless() { None } else { self.part("unit").or(self.part("code")) }
    }

    pub fn is_unitless(self) -> bool {
        matches!(self.part("code").or(self.part("unit")), None | Some("1"))
    }

    pub fn is_percent(self) -> bool {
        let is_word =
            |unit: &str| unit.get(..7).is_some_and(|it| it.eq_ignore_ascii_case("percent"));
        self.part("code") == Some("%")
            || self.part("unit").is_some_and(|unit| unit.starts_with('%') || is_word(unit))
    }

    /// What the unit says that the number is, as "proportion of participants" does.
    pub fn kind_by_unit(self) -> Option<Kind> {
        VOCABULARY.units.get(&self.unit()?.trim().to_lowercase())
    }

    /// Whether its unit names the method, as "percent change" does.
    pub fn mentions(self, method: Method) -> bool {
        VOCABULARY.mentions(method, self.unit())
    }

    /// The same amount, with its `number` in the unit of `other`. It still displays as written.
    /// One that has no unit is taken to be in the other's.
    pub fn in_unit_of(self, other: Self) -> Option<Self> {
        let is_same = ["unit", "code"].iter().all(|name| self.part(name) == other.part(name));
        if is_same || self.is_unitless() || other.is_unitless() {
            return Some(self);
        }
        let target = Quantity::from_parts(Number::ONE, |name| other.part(name));
        let convert = |value: i64| {
            let quantity = Quantity::from_parts(value.into(), |name| self.part(name));
            quantity.value_in(&target, false).map(Number::to_f64)
        };
        let (zero, one) = (convert(0)?, convert(1)?);
        let scaled = self.number.times(one - zero);
        Some(Self { number: Rounded { value: scaled.value + zero, ..scaled }, ..self })
    }

    /// Equal for two amounts whose units are written alike.
    pub fn unit_key(self) -> [Option<&'a str>; 3] {
        ["system", "code", "unit"].map(|name| self.part(name))
    }

    fn part(self, name: &str) -> Option<&'a str> {
        self.node.parent().filter(|parent| parent.role() == Role::Quantity)?.text_of(name)
    }
}

impl<'a> Count<'a> {
    /// Reads an integer, or a decimal such as `12.0`.
    pub fn read(node: Node<'a>) -> Option<Self> {
        // No FHIR count is wider, so sums of them cannot overflow.
        let value = number_text(node)?
            .parse::<f64>()
            .ok()
            .filter(|it| it.fract() == 0.0 && it.abs() <= i32::MAX.into())?;
        Some(Self { node, value: value as i64 })
    }

    /// This count as a share of `whole`.
    pub fn over(self, whole: Self) -> f64 {
        self.value as f64 / whole.value as f64
    }
}

/// A skeleton's placeholder is no number yet.
fn number_text(node: Node<'_>) -> Option<&str> {
    node.text().filter(|text| *text != placeholder::NUMBER)
}

impl fmt::Display for Amount<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}{}", self.part("comparator").unwrap_or_default(), self.digits())?;
        match self.unit() {
            _ if self.is_percent() => formatter.write_str("%"),
            Some(unit) => write!(formatter, " {unit}"),
            None => Ok(()),
        }
    }
}

impl fmt::Display for Count<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.value.fmt(formatter)
    }
}

impl<'a> From<Amount<'a>> for Node<'a> {
    fn from(amount: Amount<'a>) -> Self {
        amount.node
    }
}

impl<'a> From<Count<'a>> for Node<'a> {
    fn from(count: Count<'a>) -> Self {
        count.node
    }
}

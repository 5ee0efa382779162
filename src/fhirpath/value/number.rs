//! Decimals that keep their precision, also where they are too small or large for `rust_decimal`.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

use rust_decimal::prelude::ToPrimitive;
use rust_decimal::{Decimal, RoundingStrategy};

const MAX_DIGITS: u32 = 28;

/// `digits × 10^exponent`. The exponent is zero unless `digits` alone cannot hold the value, as
/// with a p-value of `3.2e-45`; `digits` then has one figure before its point.
#[derive(Debug, Clone, Copy)]
pub struct Number {
    digits: Decimal,
    exponent: i32,
}

impl Number {
    pub const ONE: Self = Self { digits: Decimal::ONE, exponent: 0 };

    /// Reads `-1.50` or `3.2e-45`. Figures past the 28th are dropped.
    pub fn parse(text: &str) -> Option<Self> {
        let (figures, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let unsigned = figures.strip_prefix(['-', '+']).unwrap_or(figures);
        let (whole, fraction) =
            unsigned.split_once('.').map_or((unsigned, None), |(whole, rest)| (whole, Some(rest)));
        let is_figures =
            |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
        if !is_figures(whole) || !fraction.is_none_or(is_figures) {
            return None;
        }
        let fraction = fraction.unwrap_or("");
        let mut exponent =
            exponent.parse::<i64>().ok()?.checked_sub(i64::try_from(fraction.len()).ok()?)?;
        let mut integer: i128 = 0;
        for figure in whole.bytes().chain(fraction.bytes()) {
            if integer < 10_i128.pow(MAX_DIGITS - 1) {
                integer = integer * 10 + i128::from(figure - b'0');
            } else {
                exponent = exponent.checked_add(1)?;
            }
        }
        Self::scientific(if figures.starts_with('-') { -integer } else { integer }, exponent)
    }

    /// `integer × 10^exponent`.
    pub fn scientific(mut integer: i128, mut exponent: i64) -> Option<Self> {
        const MAX_EXPONENT: i64 = 2_000_000_000;
        let length =
            |integer: i128| i64::from(integer.unsigned_abs().checked_ilog10().unwrap_or(0)) + 1;
        if !(-MAX_EXPONENT..=MAX_EXPONENT).contains(&exponent) {
            return None;
        }
        let most = i64::from(MAX_DIGITS);
        while length(integer) > most {
            (integer, exponent) = (integer / 10, exponent + 1);
        }
        let (integer, scale, exponent) = match exponent {
            _ if (-most..=0).contains(&exponent) => (integer, -exponent, 0),
            _ if integer == 0 => (0, 0, 0),
            1.. if length(integer) + exponent <= most => {
                (integer * 10_i128.pow(u32::try_from(exponent).ok()?), 0, 0)
            }
            _ => (integer, length(integer) - 1, exponent + length(integer) - 1),
        };
        Some(Self {
            digits: Decimal::try_from_i128_with_scale(integer, u32::try_from(scale).ok()?).ok()?,
            exponent: exponent as i32,
        })
    }

    /// Keeps fifteen figures, so that the logarithm of 100 is 2.
    pub fn from_f64(value: f64) -> Option<Self> {
        Self::parse(&format!("{value:.14e}")).map(Self::trimmed)
    }

    pub fn to_f64(self) -> f64 {
        let (integer, exponent) = self.parts();
        format!("{integer}e{exponent}").parse().unwrap_or(f64::NAN)
    }

    fn parts(self) -> (i128, i64) {
        (self.digits.mantissa(), i64::from(self.exponent) - i64::from(self.digits.scale()))
    }

    /// The power of ten of the first figure.
    fn magnitude(self) -> i64 {
        let (integer, exponent) = self.parts();
        exponent + i64::from(integer.unsigned_abs().checked_ilog10().unwrap_or(0))
    }

    /// The figures as a number from 1 to 10.
    fn figures(self) -> Decimal {
        let integer = self.digits.mantissa();
        Decimal::try_from_i128_with_scale(
            integer,
            integer.unsigned_abs().checked_ilog10().unwrap_or(0),
        )
        .unwrap_or(self.digits)
    }

    fn shifted(digits: Decimal, by: i64) -> Option<Self> {
        Self::scientific(digits.mantissa(), by - i64::from(digits.scale()))
    }

    /// Without trailing zeros.
    pub fn trimmed(self) -> Self {
        Self::shifted(self.digits.normalize(), self.exponent.into()).unwrap_or(self)
    }

    pub fn is_zero(self) -> bool {
        self.digits.is_zero()
    }

    /// How many figures follow the point.
    pub fn places(self) -> i64 {
        (-self.parts().1).max(0)
    }

    pub fn negate(self) -> Self {
        if self.is_zero() { self } else { Self { digits: -self.digits, ..self } }
    }

    pub fn abs(self) -> Self {
        Self { digits: self.digits.abs(), ..self }
    }

    pub fn add(self, other: Self) -> Option<Self> {
        let plain = (self.exponent == 0 && other.exponent == 0)
            .then(|| self.digits.checked_add(other.digits));
        plain.flatten().map(Self::from).or_else(|| {
            let lead = [self, other]
                .iter()
                .filter(|it| !it.is_zero())
                .map(|it| it.magnitude())
                .max()
                .unwrap_or(0);
            let aligned = |it: Self| {
                Some(
                    Self::shifted(it.figures(), it.magnitude() - lead)?
                        .round_with(MAX_DIGITS - 1, RoundingStrategy::ToZero)
                        .digits,
                )
            };
            Self::shifted(aligned(self)?.checked_add(aligned(other)?)?, lead)
        })
    }

    pub fn multiply(self, other: Self) -> Option<Self> {
        Self::shifted(
            self.figures().checked_mul(other.figures())?,
            self.magnitude() + other.magnitude(),
        )
    }

    pub fn divide(self, other: Self) -> Option<Self> {
        let quotient = Self::shifted(
            self.figures().checked_div(other.figures())?.normalize(),
            self.magnitude() - other.magnitude(),
        )?;
        // A quotient of everyday size gives up its last figures rather than take an exponent.
        let is_everyday = quotient.exponent < 0 && quotient.magnitude() > -12;
        Some(if is_everyday { quotient.round(MAX_DIGITS) } else { quotient })
    }

    pub fn remainder(self, other: Self) -> Option<Self> {
        (self.exponent == 0 && other.exponent == 0)
            .then(|| self.digits.checked_rem(other.digits))?
            .map(Self::from)
    }

    pub fn power(self, exponent: i64) -> Option<Self> {
        let (mut result, mut square, mut rest) = (Self::ONE, self, exponent.unsigned_abs());
        while rest > 0 {
            if rest % 2 == 1 {
                result = result.multiply(square)?;
            }
            rest /= 2;
            square = if rest > 0 { square.multiply(square)? } else { square };
        }
        if exponent < 0 { Self::ONE.divide(result) } else { Some(result) }
    }

    pub fn round(self, places: u32) -> Self {
        self.round_with(places, RoundingStrategy::MidpointAwayFromZero)
    }

    pub fn round_with(self, places: u32, strategy: RoundingStrategy) -> Self {
        match self.exponent {
            1.. => self,
            0 => self.digits.round_dp_with_strategy(places, strategy).into(),
            _ if i64::from(places) >= self.places() => self,
            _ => {
                // In units of the last place kept. All that is under a tenth of one rounds alike.
                let shift = i64::from(places) + i64::from(self.exponent);
                let integer = self.digits.mantissa();
                let units = match shift {
                    ..-1 => Decimal::from_i128_with_scale(integer.signum(), 2),
                    _ => Decimal::from_i128_with_scale(
                        integer,
                        (self.places() - i64::from(places)).unsigned_abs() as u32,
                    ),
                };
                Self::shifted(units.round_dp_with_strategy(0, strategy), -i64::from(places))
                    .unwrap_or(self)
            }
        }
    }

    /// Drops the last figures, where the error of converting a unit lies.
    pub fn settle(self) -> Self {
        Self::shifted(self.figures().round_dp(MAX_DIGITS - 6).normalize(), self.magnitude())
            .unwrap_or(self)
    }

    /// The whole part.
    pub fn to_i64(self) -> Option<i64> {
        (self.exponent <= 0)
            .then(|| self.round_with(0, RoundingStrategy::ToZero).digits.to_i64())?
    }

    /// The greatest or least value that would be written as this one.
    pub fn edge(self, is_high: bool) -> Option<Self> {
        self.add(Self::scientific(if is_high { 5 } else { -5 }, self.parts().1 - 1)?)
    }

    /// The [edge](Self::edge), to so many places.
    pub fn boundary(self, is_high: bool, places: u32) -> Option<Self> {
        if places > MAX_DIGITS {
            return None;
        }
        let edge = self.edge(is_high)?;
        // In HL7's suite, a value that vanishes at this precision has zero as both its boundaries.
        let strategy = if edge.round(places).is_zero() {
            RoundingStrategy::ToZero
        } else if is_high {
            RoundingStrategy::ToPositiveInfinity
        } else {
            RoundingStrategy::ToNegativeInfinity
        };
        let mut rounded = edge.round_with(places, strategy);
        rounded.digits.rescale(places);
        Some(rounded)
    }
}

impl From<Decimal> for Number {
    fn from(digits: Decimal) -> Self {
        Self { digits: if digits.is_zero() { digits.abs() } else { digits }, exponent: 0 }
    }
}

impl From<i64> for Number {
    fn from(integer: i64) -> Self {
        Decimal::from(integer).into()
    }
}

impl Ord for Number {
    fn cmp(&self, other: &Self) -> Ordering {
        let sign = |it: &Self| it.digits.mantissa().signum();
        if self.exponent == other.exponent || sign(self) != sign(other) {
            return self.digits.cmp(&other.digits);
        }
        let by_size = self.magnitude().cmp(&other.magnitude());
        (if sign(self) < 0 { by_size.reverse() } else { by_size })
            .then(self.figures().cmp(&other.figures()))
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Number {}

impl Hash for Number {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (!self.is_zero()).then(|| (self.figures(), self.magnitude())).hash(state);
    }
}

impl fmt::Display for Number {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.exponent {
            0 => self.digits.fmt(formatter),
            exponent => write!(formatter, "{}e{exponent}", self.digits),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn number(text: &str) -> Number {
        Number::parse(text).unwrap()
    }

    #[test]
    fn precision_is_kept() {
        assert_eq!(number("0.050").to_string(), "0.050");
        assert_eq!(number("1.2e-3").to_string(), "0.0012");
    }

    #[test]
    fn tiny_and_huge_values_keep_their_order() {
        let rising = [
            "-1e40", "-2", "-3.2e-45", "0", "3.2e-999", "3.2e-45", "4e-45", "0.05", "1e28", "1e400",
        ]
        .map(number);
        assert!(rising.is_sorted_by(|low, high| low < high));
    }

    #[test]
    fn tiny_values_take_part_in_arithmetic() {
        assert_eq!(number("3.2e-45").multiply(number("2")), Some(number("6.4e-45")));
        assert_eq!(number("3.2e-45").add(number("1e-46")), Some(number("3.3e-45")));
        assert_eq!(number("3.2e-45").add(number("1")).unwrap().round(8), number("1"));
    }
}

//! Arithmetic on all the values that rounded numbers can stand for.

use std::ops::{Add, Div, Mul, Sub};

/// Every value from `least` to `most`. Either may be infinite.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Bounds {
    pub least: f64,
    pub most: f64,
}

impl Bounds {
    pub const ANY: Self = Self { least: f64::NEG_INFINITY, most: f64::INFINITY };

    pub fn exactly(value: f64) -> Self {
        Self { least: value, most: value }
    }

    /// The two may be in either order.
    pub fn between(one: f64, other: f64) -> Self {
        Self { least: one.min(other), most: one.max(other) }
    }

    /// The narrowest bounds that hold these and the other.
    pub fn span(self, other: Self) -> Self {
        Self { least: self.least.min(other.least), most: self.most.max(other.most) }
    }

    /// The narrowest bounds that hold them all. `None` if there are none.
    pub fn spanning(values: impl IntoIterator<Item = f64>) -> Option<Self> {
        values.into_iter().map(Self::exactly).reduce(Self::span)
    }

    /// The values that are in both.
    pub fn intersection(self, other: Self) -> Option<Self> {
        let (least, most) = (self.least.max(other.least), self.most.min(other.most));
        (least <= most).then_some(Self { least, most })
    }

    pub fn width(self) -> f64 {
        self.most - self.least
    }

    /// How far apart the nearest values of the two are.
    pub fn distance(self, other: Self) -> f64 {
        (self.least - other.most).max(other.least - self.most).max(0.0)
    }

    pub fn widened(self, margin: f64) -> Self {
        Self { least: self.least - margin, most: self.most + margin }
    }

    pub fn middle(self) -> f64 {
        self.least.midpoint(self.most)
    }

    pub fn is_below(self, other: Self) -> bool {
        self.most < other.least
    }

    /// Whether some value is in both. What is not a number overlaps everything, and raises no alarm.
    pub fn overlaps(self, other: Self) -> bool {
        !self.is_below(other) && !other.is_below(self)
    }

    pub fn contains(self, value: f64) -> bool {
        self.overlaps(Self::exactly(value))
    }

    /// The results of a function that only rises, or only falls.
    pub fn map(self, function: impl Fn(f64) -> f64) -> Self {
        Self::between(function(self.least), function(self.most))
    }

    /// The logarithms of those values that have one.
    pub fn ln(self) -> Self {
        self.map(|value| value.max(0.0).ln())
    }

    pub fn abs(self) -> Self {
        let sizes = self.map(f64::abs);
        if self.contains(0.0) { Self { least: 0.0, ..sizes } } else { sizes }
    }
}

impl Add for Bounds {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { least: self.least + other.least, most: self.most + other.most }
    }
}

impl Sub for Bounds {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self { least: self.least - other.most, most: self.most - other.least }
    }
}

impl Mul<f64> for Bounds {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        self.map(|value| value * factor)
    }
}

/// For what is never negative. A divisor that may be zero leaves the quotient no upper bound.
impl Div for Bounds {
    type Output = Self;

    fn div(self, divisor: Self) -> Self {
        let most = if divisor.least > 0.0 { self.most / divisor.least } else { f64::INFINITY };
        Self { least: self.least.max(0.0) / divisor.most, most }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_result_holds_every_result_of_the_operands() {
        let (small, large) = (Bounds::between(1.0, 2.0), Bounds::between(4.0, 8.0));
        assert_eq!(small - large, Bounds::between(-7.0, -2.0));
        assert_eq!(large / small, Bounds::between(2.0, 8.0));
        assert_eq!(small * -2.0, Bounds::between(-4.0, -2.0));
        assert_eq!(Bounds::between(-3.0, 1.0).abs(), Bounds::between(0.0, 3.0));
        assert_eq!((small / Bounds::between(-1.0, 1.0)).most, f64::INFINITY);
    }
}

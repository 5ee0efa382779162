//! An estimate and its interval, as they are printed and as other numbers give them.
//!
//! Everything here is on the scale of the analysis, which for a ratio is the logarithm.

use crate::evidence::bounds::Bounds;
use crate::evidence::model::Estimate;

/// A symmetric interval, with all that rounding leaves open.
#[derive(Clone, Copy)]
pub struct Expected {
    pub estimate: Bounds,
    pub half_width: Bounds,
}

/// What the estimate, the lower bound and the upper bound can each stand for, in that order.
#[derive(Clone, Copy)]
pub struct Printed(pub [Bounds; 3]);

impl Expected {
    /// The estimate, the lower bound and the upper bound.
    pub fn numbers(self) -> [Bounds; 3] {
        [self.estimate, self.estimate - self.half_width, self.estimate + self.half_width]
    }

    pub fn span(self, other: Self) -> Self {
        Self {
            estimate: self.estimate.span(other.estimate),
            half_width: self.half_width.span(other.half_width),
        }
    }

    /// As `0.65 (0.52 to 0.81)`, written like the stated result. That is `factor` times as large,
    /// as when it is a percentage.
    pub fn write_alike(self, stated: Estimate, factor: f64) -> String {
        let write =
            |it: Bounds| stated.point.number.write_alike(stated.off_scale(it.middle()) * factor);
        let [point, low, high] = self.numbers().map(write);
        format!("{point} ({low} to {high})")
    }
}

impl Printed {
    /// The numbers are first divided by `factor`.
    pub fn of(stated: Estimate, factor: f64) -> Self {
        Self(stated.amounts().map(|it| stated.on_scale(it.bounds() * factor.recip())))
    }

    /// With one of the three in place of its own.
    pub fn with(mut self, position: usize, number: Bounds) -> Self {
        self.0[position] = number;
        self
    }

    /// Whether the three can all be rounded from one such interval.
    pub fn fits(self, expected: Expected) -> bool {
        self.narrow(expected).is_some()
    }

    /// The symmetric intervals that round to these numbers. `None` if it is lopsided.
    pub fn unrounded(self) -> Option<Expected> {
        self.narrow(Expected { estimate: Bounds::ANY, half_width: Bounds::ANY })
    }

    /// The part of `expected` that rounds to these numbers.
    fn narrow(self, expected: Expected) -> Option<Expected> {
        let [point, low, high] = self.0;
        let estimate = expected.estimate.intersection(point)?.intersection((low + high) * 0.5)?;
        let half_width = (expected.half_width.intersection((high - low) * 0.5)?)
            .intersection(high - estimate)?
            .intersection(estimate - low)?;
        Some(Expected { estimate, half_width })
    }
}

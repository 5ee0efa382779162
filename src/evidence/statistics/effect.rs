//! An estimate with its variance.

use super::distribution::{critical_z, p_of_z};

/// An estimate whose error is normal. That of a ratio is its logarithm.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Effect {
    /// On the scale of the analysis.
    pub estimate: f64,
    /// The square of its standard error.
    pub variance: f64,
}

impl Effect {
    /// `None` unless both are finite, and the variance is above zero.
    pub fn new(estimate: f64, variance: f64) -> Option<Self> {
        let is_estimable = estimate.is_finite() && variance.is_normal() && variance > 0.0;
        is_estimable.then_some(Self { estimate, variance })
    }

    /// Takes the variance from the width of a confidence interval, whose level is a fraction.
    pub fn from_interval(estimate: f64, [lower, upper]: [f64; 2], level: f64) -> Option<Self> {
        if lower > upper {
            return None;
        }
        let error = (upper - lower) / (2.0 * critical_z(level)?);
        Self::new(estimate, error * error)
    }

    /// The square root of the variance.
    pub fn standard_error(self) -> f64 {
        self.variance.sqrt()
    }

    /// Wald's confidence interval. `None` for a level that no real interval has.
    pub fn interval(self, level: f64) -> Option<[f64; 2]> {
        Some(self.reaching(critical_z(level)?))
    }

    /// The bounds at so many standard errors to each side.
    pub fn reaching(self, errors: f64) -> [f64; 2] {
        let half_width = errors * self.standard_error();
        [self.estimate - half_width, self.estimate + half_width]
    }

    /// The estimate over its standard error.
    pub fn z(self) -> f64 {
        self.estimate / self.standard_error()
    }

    /// The two-sided p-value of Wald's test of no effect.
    pub fn p(self) -> f64 {
        p_of_z(self.z())
    }
}

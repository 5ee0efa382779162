//! Two arms with a measured outcome.

use statrs::function::gamma::ln_gamma;

use super::effect::Effect;

/// One arm.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Summary {
    /// The mean of its participants.
    pub mean: f64,
    /// Their standard deviation.
    pub sd: f64,
    /// How many they are.
    pub total: f64,
}

/// Two independent arms. No effect is estimable if both standard deviations are zero.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Means {
    /// The arm that the other is subtracted from.
    pub intervention: Summary,
    /// The arm that is subtracted.
    pub comparator: Summary,
}

impl Summary {
    fn variance_of_mean(self) -> f64 {
        self.sd.powi(2) / self.total
    }
}

impl Means {
    /// The difference in means, where each arm has its own variance, as in Welch's test.
    pub fn difference(self) -> Option<Effect> {
        let variance = self.intervention.variance_of_mean() + self.comparator.variance_of_mean();
        Effect::new(self.gap()?, variance)
    }

    /// The difference in means, where the arms share one variance, as in Student's test.
    pub fn difference_with_pooled_variance(self) -> Option<Effect> {
        Effect::new(self.gap()?, self.pooled_variance() * self.reciprocal_totals())
    }

    /// The difference in pooled standard deviations.
    pub fn cohens_d(self) -> Option<Effect> {
        self.standardised(1.0)
    }

    /// Cohen's d with the exact correction of Hedges (1981) for small samples.
    pub fn hedges_g(self) -> Option<Effect> {
        let half = self.degrees_of_student() / 2.0;
        if half <= 0.5 {
            return None;
        }
        self.standardised((ln_gamma(half) - ln_gamma(half - 0.5)).exp() / half.sqrt())
    }

    /// The degrees of freedom of Student's test.
    pub fn degrees_of_student(self) -> f64 {
        self.intervention.total + self.comparator.total - 2.0
    }

    /// The degrees of freedom of Welch's test, by Satterthwaite's formula.
    pub fn degrees_of_welch(self) -> f64 {
        let Self { intervention, comparator } = self;
        let term = |arm: Summary| arm.variance_of_mean().powi(2) / (arm.total - 1.0);
        (intervention.variance_of_mean() + comparator.variance_of_mean()).powi(2)
            / (term(intervention) + term(comparator))
    }

    fn standardised(self, correction: f64) -> Option<Effect> {
        let estimate = correction * self.gap()? / self.pooled_variance().sqrt();
        let total = self.intervention.total + self.comparator.total;
        Effect::new(estimate, self.reciprocal_totals() + estimate.powi(2) / (2.0 * total))
    }

    /// `None` if an arm is impossible.
    fn gap(self) -> Option<f64> {
        let is_possible = |arm: Summary| arm.sd >= 0.0 && arm.total >= 1.0;
        (is_possible(self.intervention) && is_possible(self.comparator))
            .then_some(self.intervention.mean - self.comparator.mean)
    }

    fn pooled_variance(self) -> f64 {
        let squares = |arm: Summary| (arm.total - 1.0) * arm.sd.powi(2);
        (squares(self.intervention) + squares(self.comparator)) / self.degrees_of_student()
    }

    fn reciprocal_totals(self) -> f64 {
        self.intervention.total.recip() + self.comparator.total.recip()
    }
}

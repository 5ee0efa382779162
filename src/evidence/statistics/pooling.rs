//! Meta-analysis by inverse variance, and the measures of heterogeneity.

use super::distribution::{critical_t, critical_z, p_of_chi_squared, p_of_t};
use super::effect::Effect;

/// How the variance between studies, tau squared, is estimated.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Estimator {
    /// From Cochran's Q, by DerSimonian and Laird (1986).
    DerSimonianLaird,
    /// By restricted maximum likelihood (Viechtbauer, 2005).
    Reml,
    /// So that the generalised Q equals its degrees of freedom, by Paule and Mandel (1982).
    PauleMandel,
}

/// The result of a meta-analysis, on the scale of the analysis.
#[derive(Debug, Clone, PartialEq)]
pub struct Pooled {
    /// The pooled estimate and its variance.
    pub effect: Effect,
    /// How many studies were estimable.
    pub studies: usize,
    /// Each study's share of the weight, in the order given. They add up to 1.
    pub weights: Vec<f64>,
    /// The variance between studies. It is 0 with a fixed effect.
    pub tau_squared: f64,
    /// Cochran's Q.
    pub q: f64,
    /// As a percentage. With random effects it is from tau squared, and otherwise from Q.
    pub i_squared: f64,
    /// Whether intervals and the p-value are from Student's t.
    is_hartung_knapp: bool,
}

impl Pooled {
    /// `None` if there is no study.
    pub fn fixed_effect(studies: &[Effect]) -> Option<Self> {
        let weights: Vec<f64> = weights(studies, 0.0).collect();
        Some(Self::around(weighted_mean(studies, 0.0)?, &weights, studies))
    }

    /// `None` if there is no study. One study has a tau squared of 0.
    pub fn random_effects(studies: &[Effect], estimator: Estimator) -> Option<Self> {
        Self::with_tau_squared(studies, estimator.tau_squared(studies))
    }

    /// Random effects, where tau squared is already known.
    pub fn with_tau_squared(studies: &[Effect], tau_squared: f64) -> Option<Self> {
        let effect = weighted_mean(studies, tau_squared)?;
        let i_squared = if tau_squared > 0.0 && studies.len() > 1 {
            100.0 * tau_squared / (tau_squared + typical_variance(studies))
        } else {
            0.0
        };
        Some(Self {
            effect,
            weights: weights(studies, tau_squared).map(|it| it * effect.variance).collect(),
            tau_squared,
            i_squared,
            ..Self::fixed_effect(studies)?
        })
    }

    /// A fixed effect that was found with these weights. Q is taken around it.
    pub(super) fn around(effect: Effect, weights: &[f64], studies: &[Effect]) -> Self {
        let q = squares_around(studies, effect.estimate, 0.0);
        let weight: f64 = weights.iter().sum();
        Self {
            effect,
            studies: studies.len(),
            weights: weights.iter().map(|it| it / weight).collect(),
            tau_squared: 0.0,
            q,
            i_squared: Self::i_squared_of_q(q, degrees(studies)),
            is_hartung_knapp: false,
        }
    }

    /// The percentage of Q that is beyond chance (Higgins and Thompson, 2002).
    pub fn i_squared_of_q(q: f64, degrees: f64) -> f64 {
        if q > degrees && degrees > 0.0 { 100.0 * (1.0 - degrees / q) } else { 0.0 }
    }

    /// DerSimonian and Laird's tau squared, from a Q of these studies.
    pub fn tau_squared_of_q(studies: &[Effect], q: f64) -> f64 {
        ((q - degrees(studies)) / degrees(studies) * typical_variance(studies)).max(0.0)
    }

    /// With the variance and the t distribution of Hartung and Knapp (2001). `studies` are those
    /// that were pooled. `None` unless two of them differ.
    pub fn with_hartung_knapp(self, studies: &[Effect]) -> Option<Self> {
        let Effect { estimate, variance } = self.effect;
        let scale = squares_around(studies, estimate, self.tau_squared) / degrees(studies);
        let effect = Effect::new(estimate, variance * scale)?;
        Some(Self { effect, is_hartung_knapp: true, ..self })
    }

    /// Those of Q: one less than the studies that were estimable.
    pub fn degrees_of_freedom(&self) -> f64 {
        self.studies as f64 - 1.0
    }

    /// The confidence interval. `None` for a level that no real interval has.
    #[allow(dead_code, reason = "no table or plot gives it yet")]
    pub fn interval(&self, level: f64) -> Option<[f64; 2]> {
        Some(self.effect.reaching(self.critical_value(level)?))
    }

    /// Where the true effect of a new study is expected. As in metafor, it reaches as many
    /// standard errors to each side as the confidence interval does.
    #[allow(dead_code, reason = "no table or plot gives it yet")]
    pub fn prediction_interval(&self, level: f64) -> Option<[f64; 2]> {
        let new_study = Effect { variance: self.effect.variance + self.tau_squared, ..self.effect };
        Some(new_study.reaching(self.critical_value(level)?))
    }

    /// The two-sided p-value of the test of no effect.
    pub fn p(&self) -> f64 {
        if self.is_hartung_knapp {
            p_of_t(self.effect.z(), self.degrees_of_freedom())
        } else {
            self.effect.p()
        }
    }

    /// The p-value of the test of heterogeneity. `None` for one study.
    pub fn p_of_q(&self) -> Option<f64> {
        p_of_chi_squared(self.q, self.degrees_of_freedom())
    }

    fn critical_value(&self, level: f64) -> Option<f64> {
        if self.is_hartung_knapp {
            critical_t(level, self.degrees_of_freedom())
        } else {
            critical_z(level)
        }
    }
}

impl Estimator {
    fn tau_squared(self, studies: &[Effect]) -> f64 {
        if studies.len() < 2 {
            return 0.0;
        }
        let excess = |tau_squared| generalised_q(studies, tau_squared) - degrees(studies);
        match self {
            Self::DerSimonianLaird => {
                Pooled::tau_squared_of_q(studies, generalised_q(studies, 0.0))
            }
            Self::PauleMandel if excess(0.0) <= 0.0 => 0.0,
            Self::PauleMandel => falling_root(0.0, most_tau_squared(studies), excess),
            Self::Reml => restricted_maximum_likelihood(studies),
        }
    }
}

/// The likelihood can have more than one peak, so a coarse search picks the highest. Its top is
/// where the slope is zero.
fn restricted_maximum_likelihood(studies: &[Effect]) -> f64 {
    const HALVINGS: i32 = 40;
    let log_likelihood = |tau_squared: f64| {
        weights(studies, tau_squared).map(f64::ln).sum::<f64>()
            - weights(studies, tau_squared).sum::<f64>().ln()
            - generalised_q(studies, tau_squared)
    };
    let slope = |tau_squared: f64| {
        let Some(mean) = weighted_mean(studies, tau_squared) else { return 0.0 };
        let terms = weights(studies, tau_squared).zip(studies).map(|(weight, study)| {
            weight.powi(2) * ((study.estimate - mean.estimate).powi(2) + mean.variance) - weight
        });
        terms.sum::<f64>()
    };
    let most = most_tau_squared(studies);
    let grid = (0..=HALVINGS).map(|halvings| most / 2_f64.powi(halvings));
    let heights = grid.map(|tau_squared| (tau_squared, log_likelihood(tau_squared)));
    let near = heights.max_by(|one, other| one.1.total_cmp(&other.1)).map_or(0.0, |best| best.0);
    let peak = falling_root(near / 2.0, near * 2.0, slope);
    if log_likelihood(peak) > log_likelihood(0.0) && slope(near / 2.0) > 0.0 { peak } else { 0.0 }
}

/// Where a falling function is zero, by bisection.
fn falling_root(mut low: f64, mut high: f64, function: impl Fn(f64) -> f64) -> f64 {
    const MOST_STEPS: usize = 100;
    const PRECISION: f64 = 1e-11;
    for _ in 0..MOST_STEPS {
        let middle = low.midpoint(high);
        if function(middle) > 0.0 {
            low = middle;
        } else {
            high = middle;
        }
        if high - low <= high * PRECISION {
            break;
        }
    }
    low.midpoint(high)
}

/// No estimate of tau squared is above the square of the studies' range.
fn most_tau_squared(studies: &[Effect]) -> f64 {
    let estimates = || studies.iter().map(|study| study.estimate);
    (estimates().fold(f64::MIN, f64::max) - estimates().fold(f64::MAX, f64::min)).powi(2)
}

/// The variance within a typical study, which I squared compares tau squared with.
fn typical_variance(studies: &[Effect]) -> f64 {
    // Summing the products of pairs loses no digits where one study has nearly all the weight.
    let (mut weight, mut pairs) = (0.0, 0.0);
    for next in weights(studies, 0.0) {
        pairs += weight * next;
        weight += next;
    }
    degrees(studies) * weight / (2.0 * pairs)
}

fn degrees(studies: &[Effect]) -> f64 {
    studies.len() as f64 - 1.0
}

fn weights(studies: &[Effect], tau_squared: f64) -> impl Iterator<Item = f64> {
    studies.iter().map(move |study| (study.variance + tau_squared).recip())
}

fn weighted_mean(studies: &[Effect], tau_squared: f64) -> Option<Effect> {
    let (mut sum, mut total_weight) = (0.0, 0.0);
    for study in studies {
        let weight = (study.variance + tau_squared).recip();
        sum += weight * study.estimate;
        total_weight += weight;
    }
    Effect::new(sum / total_weight, total_weight.recip())
}

fn squares_around(studies: &[Effect], centre: f64, tau_squared: f64) -> f64 {
    studies.iter().map(|it| (it.estimate - centre).powi(2) / (it.variance + tau_squared)).sum()
}

/// Cochran's Q, if tau squared is 0.
fn generalised_q(studies: &[Effect], tau_squared: f64) -> f64 {
    weighted_mean(studies, tau_squared)
        .map_or(0.0, |mean| squares_around(studies, mean.estimate, tau_squared))
}

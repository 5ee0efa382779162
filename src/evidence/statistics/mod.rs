//! The arithmetic of trials and meta-analyses. Nothing here knows FHIR.
//!
//! [`StudyData::effect`] gives one study's [`Effect`], and [`pool`] combines several studies. An
//! effect is kept on the scale where its error is normal, which for a ratio is the logarithm:
//! [`EffectMeasure::to_natural`] turns it back. What cannot be estimated is `None`.

mod counts;
pub mod distribution;
mod effect;
mod means;
mod pooling;
#[cfg(test)]
mod tests;

pub use counts::{Counts, Table};
pub use effect::Effect;
pub use means::{Means, Summary};
pub use pooling::{Estimator, Pooled};

/// How two arms are compared.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum EffectMeasure {
    /// From counts, or as reported.
    RiskRatio,
    /// From counts, or as reported.
    OddsRatio,
    /// Peto's approximation. Pooled with a fixed effect, it gives Peto's method.
    PetoOddsRatio,
    /// From counts, or as reported.
    RiskDifference,
    /// From means, or as reported.
    MeanDifference,
    /// Hedges' g from means, or as reported.
    StandardisedMeanDifference,
    /// Only as reported.
    HazardRatio,
}

/// What one study gives to work from.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum StudyData {
    /// The events in each arm.
    Counts(Table),
    /// The mean of each arm.
    Means(Means),
    /// An estimate with its 95% confidence interval, as a paper prints them.
    Reported {
        /// A ratio is given as it is, and not as its logarithm.
        estimate: f64,
        /// The lower bound.
        lower: f64,
        /// The upper bound.
        upper: f64,
    },
}

/// How studies are combined.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Model {
    /// A fixed effect, weighted by inverse variance.
    FixedEffect,
    /// A fixed effect from counts, with [the correction for zero cells](Table) as RevMan has it.
    MantelHaenszel,
    /// Random effects, with this estimator of tau squared.
    RandomEffects(Estimator),
}

impl EffectMeasure {
    /// Whether it is analysed as its logarithm.
    pub fn is_ratio(self) -> bool {
        matches!(self, Self::RiskRatio | Self::OddsRatio | Self::PetoOddsRatio | Self::HazardRatio)
    }

    /// Turns a value on the scale of the analysis into the one that a paper prints.
    pub fn to_natural(self, value: f64) -> f64 {
        if self.is_ratio() { value.exp() } else { value }
    }
}

impl StudyData {
    /// `None` if the effect is not estimable, or if these data cannot give that measure.
    pub fn effect(self, measure: EffectMeasure) -> Option<Effect> {
        match (self, measure) {
            (Self::Counts(table), EffectMeasure::RiskRatio) => table.log_risk_ratio(),
            (Self::Counts(table), EffectMeasure::OddsRatio) => table.log_odds_ratio(),
            (Self::Counts(table), EffectMeasure::PetoOddsRatio) => table.log_peto_odds_ratio(),
            (Self::Counts(table), EffectMeasure::RiskDifference) => table.risk_difference(),
            (Self::Means(means), EffectMeasure::MeanDifference) => means.difference(),
            (Self::Means(means), EffectMeasure::StandardisedMeanDifference) => means.hedges_g(),
            (Self::Reported { estimate, lower, upper }, _) => {
                let on_scale = |value: f64| if measure.is_ratio() { value.ln() } else { value };
                Effect::from_interval(on_scale(estimate), [lower, upper].map(on_scale), 0.95)
            }
            _ => None,
        }
    }
}

/// Pools the studies that are estimable. The others keep their place among the weights, with 0.
///
/// `None` if no study is estimable, or if Mantel-Haenszel is asked of anything but a risk ratio,
/// odds ratio or risk difference from counts.
pub fn pool(measure: EffectMeasure, model: Model, studies: &[StudyData]) -> Option<Pooled> {
    let all: Vec<Option<Effect>> = studies.iter().map(|study| study.effect(measure)).collect();
    let effects: Vec<Effect> = all.iter().flatten().copied().collect();
    let mut pooled = match model {
        Model::FixedEffect => Pooled::fixed_effect(&effects)?,
        Model::RandomEffects(estimator) => Pooled::random_effects(&effects, estimator)?,
        Model::MantelHaenszel => {
            let mut tables = Vec::new();
            for (study, effect) in studies.iter().zip(&all) {
                let StudyData::Counts(table) = study else { return None };
                if effect.is_some() {
                    tables.push(*table);
                }
            }
            let (effect, weights) = match measure {
                EffectMeasure::RiskRatio => counts::mantel_haenszel_risk_ratio(&tables)?,
                EffectMeasure::OddsRatio => counts::mantel_haenszel_odds_ratio(&tables)?,
                EffectMeasure::RiskDifference => counts::mantel_haenszel_risk_difference(&tables)?,
                _ => return None,
            };
            Pooled::around(effect, &weights, &effects)
        }
    };
    let mut weights = pooled.weights.into_iter();
    pooled.weights =
        all.iter().map(|effect| effect.and_then(|_| weights.next()).unwrap_or(0.0)).collect();
    Some(pooled)
}

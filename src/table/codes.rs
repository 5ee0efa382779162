//! The codes that a review is written with. They are SEVCO's, as in the guide's own examples.

use crate::document::Json;
use crate::evidence::statistics::{EffectMeasure, Estimator, Model};

pub const SEVCO: &str = "https://fevir.net/sevco";

/// A code of SEVCO, and its display.
pub type Term = (&'static str, &'static str);

pub const MEAN: Term = ("STATO:0000573", "mean");
pub const PROPORTION: Term = ("STATO:0000607", "proportion");
pub const CONFIDENCE_INTERVAL: Term = ("STATO:0000196", "confidence interval");
pub const P_VALUE: Term = ("STATO:0000700", "p-value");
pub const STANDARD_DEVIATION: Term = ("STATO:0000237", "standard deviation");
pub const TAU_SQUARED: Term = ("STATO:0000421", "tau squared");
pub const Q: Term = ("STATO:0000698", "chi-square statistic for homogeneity");
pub const DEGREES_OF_FREEDOM: Term = ("STATO:0000069", "degrees of freedom");
pub const I_SQUARED: Term = ("STATO:0000420", "I-squared");
pub const FIXED_EFFECT: Term = ("TBD:0000127", "Meta-analysis with fixed-effect model");
pub const RANDOM_EFFECTS: Term = ("TBD:0000128", "Meta-analysis with random-effects model");
pub const ZERO_CELL_ADJUSTMENT: Term = ("TBD:0000125", "Zero-cell adjustment with constant");

pub fn term_of(measure: EffectMeasure) -> Term {
    match measure {
        EffectMeasure::RiskRatio => ("STATO:0000245", "risk ratio"),
        EffectMeasure::OddsRatio | EffectMeasure::PetoOddsRatio => ("STATO:0000182", "odds ratio"),
        EffectMeasure::HazardRatio => ("STATO:0000677", "hazard ratio"),
        EffectMeasure::RiskDifference => ("STATO:0000424", "risk difference"),
        EffectMeasure::MeanDifference => ("STATO:0000457", "difference in means"),
        EffectMeasure::StandardisedMeanDifference => {
            ("STATO:0000100", "standardized mean difference")
        }
    }
}

pub fn name_of(measure: EffectMeasure) -> &'static str {
    match measure {
        EffectMeasure::MeanDifference => "mean difference",
        EffectMeasure::StandardisedMeanDifference => "standardised mean difference",
        _ => term_of(measure).1,
    }
}

pub fn terms_of(model: Model) -> [Term; 2] {
    match model {
        Model::FixedEffect => {
            [FIXED_EFFECT, ("TBD:0000129", "Meta-analysis using inverse variance method")]
        }
        Model::MantelHaenszel => {
            [FIXED_EFFECT, ("TBD:0000130", "Meta-analysis using Mantel-Haenszel method")]
        }
        Model::RandomEffects(Estimator::DerSimonianLaird) => {
            [RANDOM_EFFECTS, ("TBD:0000132", "Meta-analysis using Dersimonian-Laird method")]
        }
        Model::RandomEffects(Estimator::PauleMandel) => {
            [RANDOM_EFFECTS, ("TBD:0000133", "Meta-analysis using Paule-Mandel method")]
        }
        Model::RandomEffects(Estimator::Reml) => [
            RANDOM_EFFECTS,
            ("TBD:0000134", "Meta-analysis using Restricted Maximum Likelihood method"),
        ],
    }
}

/// A CodeableConcept with one coding.
pub fn concept(system: &str, code: &str, display: &str) -> Json {
    let coding = Json::object([
        ("system", system.into()),
        ("code", code.into()),
        ("display", display.into()),
    ]);
    Json::object([("coding", Json::array([coding]))])
}

pub fn coded((code, display): Term) -> Json {
    concept(SEVCO, code, display)
}

//! What a number is.

use serde::Deserialize;

/// The type of a statistic, or of one of its attributes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    Mean,
    Median,
    Count,
    /// ClinicalTrials.gov's type for what only the unit describes.
    Number,
    Proportion,
    Percentage,
    /// A share that may be written per hundred or per thousand.
    Risk,
    OddsRatio,
    RiskRatio,
    HazardRatio,
    RateRatio,
    OtherRatio,
    MeanDifference,
    StandardisedMeanDifference,
    RiskDifference,
    OtherDifference,
    PearsonCorrelation,
    OtherCorrelation,
    NumberNeeded,
    ConfidenceInterval,
    CredibleInterval,
    /// From the least to the greatest value that was observed.
    Range,
    Minimum,
    Maximum,
    /// Two-sided, or not said to be otherwise.
    PValue,
    OneSidedPValue,
    StandardDeviation,
    StandardError,
    TauSquared,
    OtherSpread,
    ISquared,
    Z,
    T,
    F,
    ChiSquared,
    /// Cochran's test of heterogeneity.
    Q,
    DegreesOfFreedom,
}

/// How an effect compares two groups.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Measure {
    /// Belongs on a log scale.
    Ratio,
    Difference,
}

impl Kind {
    /// `None` for what is no comparison.
    pub fn measure(self) -> Option<Measure> {
        match self {
            Self::OddsRatio
            | Self::RiskRatio
            | Self::HazardRatio
            | Self::RateRatio
            | Self::OtherRatio => Some(Measure::Ratio),
            Self::MeanDifference
            | Self::StandardisedMeanDifference
            | Self::RiskDifference
            | Self::OtherDifference => Some(Measure::Difference),
            _ => None,
        }
    }

    /// Whether it compares two groups by how many had an outcome.
    pub fn compares_counts(self) -> bool {
        matches!(self, Self::RiskRatio | Self::OddsRatio | Self::RiskDifference)
    }

    pub fn compares_means(self) -> bool {
        matches!(self, Self::MeanDifference | Self::StandardisedMeanDifference)
    }

    /// The risk with the intervention, from a ratio of this kind and the risk without it.
    pub fn risk_with(self, ratio: f64, risk: f64) -> Option<f64> {
        let ratio = ratio.max(0.0);
        match self {
            Self::RiskRatio => Some((risk * ratio).min(1.0)),
            Self::OddsRatio => Some(risk * ratio / (1.0 - risk + risk * ratio)),
            Self::HazardRatio => Some(1.0 - (1.0 - risk).powf(ratio)),
            _ => None,
        }
    }

    pub fn is_share(self) -> bool {
        matches!(self, Self::Proportion | Self::Percentage | Self::Risk)
    }

    pub fn is_spread(self) -> bool {
        matches!(
            self,
            Self::StandardDeviation | Self::StandardError | Self::TauSquared | Self::OtherSpread
        )
    }

    /// Whether its usual interval is a number of standard errors to each side, on its scale.
    pub fn has_wald_interval(self) -> bool {
        let is_vague = matches!(self, Self::OtherRatio | Self::OtherDifference);
        self == Self::Mean || (self.measure().is_some() && !is_vague)
    }

    /// As it stands in a sentence.
    pub fn name(self) -> &'static str {
        match self {
            Self::Mean => "mean",
            Self::Median => "median",
            Self::Count => "count",
            Self::Number => "number",
            Self::Proportion => "proportion",
            Self::Percentage => "percentage",
            Self::Risk => "risk",
            Self::OddsRatio => "odds ratio",
            Self::RiskRatio => "risk ratio",
            Self::HazardRatio => "hazard ratio",
            Self::RateRatio => "rate ratio",
            Self::OtherRatio => "ratio",
            Self::MeanDifference => "mean difference",
            Self::StandardisedMeanDifference => "standardised mean difference",
            Self::RiskDifference => "risk difference",
            Self::OtherDifference => "difference",
            Self::PearsonCorrelation | Self::OtherCorrelation => "correlation",
            Self::NumberNeeded => "number needed",
            Self::ConfidenceInterval => "confidence interval",
            Self::CredibleInterval => "credible interval",
            Self::Range => "range",
            Self::Minimum => "minimum",
            Self::Maximum => "maximum",
            Self::PValue => "p-value",
            Self::OneSidedPValue => "one-sided p-value",
            Self::StandardDeviation => "standard deviation",
            Self::StandardError => "standard error",
            Self::TauSquared => "tau squared",
            Self::OtherSpread => "measure of spread",
            Self::ISquared => "I squared",
            Self::Z => "z",
            Self::T => "t",
            Self::F => "F",
            Self::ChiSquared => "chi-squared",
            Self::Q => "Q",
            Self::DegreesOfFreedom => "degrees of freedom",
        }
    }
}

impl Measure {
    /// The value that means no effect.
    pub fn null_value(self) -> f64 {
        match self {
            Self::Ratio => 1.0,
            Self::Difference => 0.0,
        }
    }
}

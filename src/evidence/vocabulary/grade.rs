//! GRADE's terms for the certainty of evidence.

use serde::Deserialize;

/// The overall certainty. As a number, it is how many of GRADE's four symbols are filled.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Level {
    VeryLow = 1,
    Low,
    Moderate,
    High,
}

/// What is rated.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Domain {
    Overall,
    RiskOfBias,
    Inconsistency,
    Indirectness,
    Imprecision,
    PublicationBias,
    LargeEffect,
    DoseResponse,
    PlausibleConfounding,
}

/// What was judged of one domain.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Rating {
    NoChange,
    Serious,
    VerySerious,
    ExtremelySerious,
    Present,
    UpOne,
    UpTwo,
}

impl Level {
    /// The level of this number, or the end of the scale that it lies beyond.
    pub fn nearest(number: i32) -> Self {
        match number {
            ..=1 => Self::VeryLow,
            2 => Self::Low,
            3 => Self::Moderate,
            4.. => Self::High,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::VeryLow => "very low",
            Self::Low => "low",
            Self::Moderate => "moderate",
            Self::High => "high",
        }
    }
}

impl Domain {
    pub fn name(self) -> &'static str {
        match self {
            Self::Overall => "overall certainty",
            Self::RiskOfBias => "risk of bias",
            Self::Inconsistency => "inconsistency",
            Self::Indirectness => "indirectness",
            Self::Imprecision => "imprecision",
            Self::PublicationBias => "publication bias",
            Self::LargeEffect => "large effect",
            Self::DoseResponse => "dose-response gradient",
            Self::PlausibleConfounding => "plausible confounding",
        }
    }

    /// Whether it raises the certainty, where the others lower it.
    pub fn is_upgrade(self) -> bool {
        matches!(self, Self::LargeEffect | Self::DoseResponse | Self::PlausibleConfounding)
    }
}

impl Rating {
    /// By how many levels it moves the certainty.
    pub fn steps(self, domain: Domain) -> i32 {
        match self {
            Self::NoChange => 0,
            Self::Serious => -1,
            Self::VerySerious => -2,
            Self::ExtremelySerious => -3,
            Self::Present => domain.is_upgrade().into(),
            Self::UpOne => 1,
            Self::UpTwo => 2,
        }
    }
}

//! GRADE's rating of the certainty of evidence, as a user states it and as FHIR does.

use super::codes::concept;
use crate::document::Json;
use crate::evidence::Certainty;
use crate::wording::{count, list, quote};

const RATINGS: &str = "http://terminology.hl7.org/CodeSystem/certainty-rating";
const TYPES: &str = "http://terminology.hl7.org/CodeSystem/certainty-type";

/// From the highest down, each with HL7's display.
const LEVELS: [(&str, &str); 4] = [
    ("high", "High quality"),
    ("moderate", "Moderate quality"),
    ("low", "Low quality"),
    ("very-low", "Very low quality"),
];

/// The user's word, and HL7's code and display.
const REASONS: [(&str, &str, &str); 5] = [
    ("risk-of-bias", "RiskOfBias", "Risk of bias"),
    ("inconsistency", "Inconsistency", "Inconsistency"),
    ("indirectness", "Indirectness", "Indirectness"),
    ("imprecision", "Imprecision", "Imprecision"),
    ("publication-bias", "PublicationBias", "Publication bias"),
];

/// For one, two and three levels down.
const CONCERNS: [(&str, &str); 3] = [
    ("serious-concern", "serious concern"),
    ("very-serious-concern", "very serious concern"),
    ("extremely-serious-concern", "extremely serious concern"),
];

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Rating {
    /// An index of [`LEVELS`].
    level: usize,
    /// By how many levels each of [`REASONS`] lowers it.
    levels_down: [usize; REASONS.len()],
}

impl Rating {
    /// A reason is written as `imprecision`, or as `imprecision=2`.
    pub fn parse<'t>(level: &str, reasons: impl Iterator<Item = &'t str>) -> Result<Self, String> {
        let levels = LEVELS.map(|(code, _)| code);
        let mut rating = Self { level: find("certainty", level, &levels)?, levels_down: [0; 5] };
        for reason in reasons.filter(|reason| !reason.trim().is_empty()) {
            let (name, steps) = reason.split_once('=').unwrap_or((reason, "1"));
            let steps = 1 + find("number of levels", steps, &["1", "2", "3"])?;
            let index = find("reason for rating down", name, &REASONS.map(|(word, ..)| word))?;
            rating.levels_down[index] = (rating.levels_down[index] + steps).min(CONCERNS.len());
        }
        let down: usize = rating.levels_down.iter().sum();
        let highest = down.min(LEVELS.len() - 1);
        if rating.level < highest {
            return Err(format!(
                "the certainty is {}, but evidence that is rated down by {} is at most {}",
                levels[rating.level],
                count(down, "level"),
                levels[highest]
            ));
        }
        Ok(rating)
    }

    /// An `Evidence.certainty`.
    pub fn to_json(&self) -> Json {
        let rated = |(kind, kind_display), (rating, rating_display)| {
            Json::object([
                ("type", concept(TYPES, kind, kind_display)),
                ("rating", concept(RATINGS, rating, rating_display)),
            ])
        };
        let mut reasons = Vec::new();
        for ((_, code, display), steps) in REASONS.into_iter().zip(self.levels_down) {
            if steps > 0 {
                reasons.push(rated((code, display), CONCERNS[steps - 1]));
            }
        }
        rated(("Overall", "Overall certainty"), LEVELS[self.level]).with("subcomponent", reasons)
    }
}

fn find(what: &str, text: &str, words: &[&str]) -> Result<usize, String> {
    let word = text.trim().to_lowercase().replace([' ', '_'], "-");
    let position = words.iter().position(|known| *known == word);
    position.ok_or_else(|| format!("{} is no {what}; use {}", quote(text), list(words, "or")))
}

/// The level and the reasons for rating down, as [`Rating::parse`] reads them.
pub fn describe(certainty: &Certainty) -> [String; 2] {
    let mut reasons = Vec::new();
    for reason in &certainty.reasons {
        // `Domain` lists the reasons in the same order, after the overall rating.
        let word = (reason.domain as usize).checked_sub(1).and_then(|index| REASONS.get(index));
        match (word, reason.steps) {
            (Some((word, ..)), Some(-1)) => reasons.push((*word).to_owned()),
            (Some((word, ..)), Some(steps @ ..=-2)) => reasons.push(format!("{word}={}", -steps)),
            _ => {}
        }
    }
    let (level, _) = LEVELS[LEVELS.len() - certainty.level as usize];
    [level.to_owned(), reasons.join("; ")]
}

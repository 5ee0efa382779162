//! What a table does not say, and the user does.

use serde::Deserialize;

use super::columns::Column;
use super::grade::Rating;
use crate::evidence::statistics::{EffectMeasure, Estimator, Model};
use crate::wording::{list, quote};

/// The questions that turning a table into FHIR asks. Each text is written as the flag of
/// `ebm-validate from-table` with the same name takes it. The table's columns can answer some.
#[derive(Debug, Clone, Default, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct TableOptions {
    /// The effect measure: rr, or, rd, md, smd or hr
    #[cfg_attr(feature = "cli", arg(long))]
    pub measure: Option<String>,
    /// How to pool the studies: fixed, mh, dl or reml. Without a model, nothing is pooled
    #[cfg_attr(feature = "cli", arg(long))]
    pub model: Option<String>,
    /// Who was studied
    #[cfg_attr(feature = "cli", arg(long, value_name = "TEXT"))]
    pub population: Option<String>,
    /// What the first arm was given
    #[cfg_attr(feature = "cli", arg(long, value_name = "TEXT"))]
    pub intervention: Option<String>,
    /// What the second arm was given
    #[cfg_attr(feature = "cli", arg(long, value_name = "TEXT"))]
    pub comparator: Option<String>,
    /// What was measured, if the table has no outcome column
    #[cfg_attr(feature = "cli", arg(long, value_name = "TEXT"))]
    pub outcome: Option<String>,
    /// The heading of a column that is not recognised, as in total_intervention="N treated"
    #[cfg_attr(feature = "cli", arg(long = "column", value_name = "NAME=HEADING"))]
    pub columns: Vec<String>,
    /// The significant digits of the numbers that are worked out; 3 by default
    #[cfg_attr(feature = "cli", arg(long, value_name = "N"))]
    pub digits: Option<usize>,
    /// GRADE's certainty of the evidence: high, moderate, low or very-low. It adds a summary of findings
    #[cfg_attr(feature = "cli", arg(long, value_name = "LEVEL"))]
    pub certainty: Option<String>,
    /// Why the certainty is rated down: risk-of-bias, inconsistency, indirectness, imprecision or
    /// publication-bias. Add =2 for a very serious concern
    #[cfg_attr(feature = "cli", arg(long, value_name = "REASON", value_delimiter = ','))]
    pub rated_down: Vec<String>,
    /// The date of the review, such as 2026-03-01. Without one, it is marked as unknown
    #[cfg_attr(feature = "cli", arg(long))]
    pub date: Option<String>,
    /// point or comma, for a table whose numbers can be read either way
    #[cfg_attr(feature = "cli", arg(long, value_name = "MARK"))]
    pub decimal_mark: Option<String>,
    /// The sheet to read, for a workbook with several tables
    #[cfg_attr(feature = "cli", arg(long, value_name = "NAME"))]
    pub sheet: Option<String>,
}

/// The options that are not free text, parsed.
pub struct Choices {
    pub measure: Option<EffectMeasure>,
    pub model: Option<Model>,
    pub columns: Vec<(Column, String)>,
    pub digits: usize,
    pub rating: Option<Rating>,
    pub decimal_mark: Option<char>,
    /// How the front names an option, such as by its flag.
    name_option: fn(&str) -> String,
}

impl Choices {
    /// A help that ends with the option that it speaks of.
    pub fn advice(&self, help: &str, option: &str) -> String {
        format!("{help} ({})", (self.name_option)(option))
    }
}

pub const MEASURES: [(&str, EffectMeasure); 6] = [
    ("rr", EffectMeasure::RiskRatio),
    ("or", EffectMeasure::OddsRatio),
    ("rd", EffectMeasure::RiskDifference),
    ("md", EffectMeasure::MeanDifference),
    ("smd", EffectMeasure::StandardisedMeanDifference),
    ("hr", EffectMeasure::HazardRatio),
];

const MODELS: [(&str, Model); 4] = [
    ("fixed", Model::FixedEffect),
    ("mh", Model::MantelHaenszel),
    ("dl", Model::RandomEffects(Estimator::DerSimonianLaird)),
    ("reml", Model::RandomEffects(Estimator::Reml)),
];

const DECIMAL_MARKS: [(&str, char); 2] = [("point", '.'), ("comma", ',')];

impl TableOptions {
    pub(super) fn choices(&self, name_option: fn(&str) -> String) -> Result<Choices, String> {
        /// An f64 has no more.
        const MOST_DIGITS: usize = 15;
        let digits = self.digits.unwrap_or(3);
        if !(1..=MOST_DIGITS).contains(&digits) {
            return Err(format!("the significant digits must be from 1 to {MOST_DIGITS}"));
        }
        if let Some(date) = &self.date
            && !(date.len() == 10 && date.parse::<jiff::civil::Date>().is_ok())
        {
            return Err(format!("{} is no date; write it as 2026-03-01", quote(date)));
        }
        let rating = match &self.certainty {
            Some(level) => Some(Rating::parse(level, self.rated_down.iter().map(String::as_str))?),
            None if self.rated_down.is_empty() => None,
            None => return Err("reasons for rating down need a certainty too".to_owned()),
        };
        Ok(Choices {
            measure: self
                .measure
                .as_ref()
                .map(|it| choose("measure", it, &MEASURES))
                .transpose()?,
            model: self.model.as_ref().map(|it| choose("model", it, &MODELS)).transpose()?,
            columns: self
                .columns
                .iter()
                .map(|it| Column::with_heading(it))
                .collect::<Result<_, _>>()?,
            digits,
            name_option,
            rating,
            decimal_mark: (self.decimal_mark.as_ref())
                .map(|it| choose("decimal mark", it, &DECIMAL_MARKS))
                .transpose()?,
        })
    }
}

fn choose<T: Copy>(what: &str, text: &str, choices: &[(&str, T)]) -> Result<T, String> {
    let found = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(text.trim()));
    found.map(|(_, choice)| *choice).ok_or_else(|| {
        let names = list(choices.iter().map(|(name, _)| name), "or");
        format!("{} is no {what}; use {names}", quote(text))
    })
}

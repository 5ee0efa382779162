//! Reads one row as a study, and reports each cell that is missing or impossible.

use super::codes::name_of;
use super::columns::{ARMS, Arm, Column, Columns};
use super::numbers::{Decimal, NumberReader, is_missing};
use super::options::MEASURES;
use super::sheet::{Cell, Row, Sheet};
use crate::definitions::Severity;
use crate::diagnostic::{Finding, declare_findings};
use crate::evidence::statistics::{
    Counts, Effect, EffectMeasure, Means, StudyData, Summary, Table,
};
use crate::wording::quote;

declare_findings! {
    /// A cell that is needed is empty.
    ///
    /// Each study needs a name, and either all the numbers of both arms, or an estimate with both
    /// bounds. Delete the row of a study that reports none.
    MISSING = "table/missing", Error {}

    /// A cell holds what cannot be so, such as more events than participants.
    ///
    /// Other examples are a standard deviation below zero, a ratio of zero, an estimate outside
    /// its interval, and a row with more cells than there are headings.
    IMPOSSIBLE = "table/impossible", Error {}

    /// A reported effect is not the one that the row's arms give.
    ///
    /// They are compared within the rounding of both. An estimate that differs is an error. A bound
    /// that differs is a warning, since intervals have several methods. If the reported effect is
    /// adjusted, and is the one to use, empty the cells of the arms.
    DISAGREEMENT = "table/disagreement", Error {}
}

pub const USUAL_LEVEL: f64 = 0.95;

pub struct Study<'s> {
    pub row: &'s Row,
    /// With the year.
    pub title: String,
    pub numbers: Numbers,
    pub unit: Option<&'s str>,
    pub note: Option<&'s str>,
    /// Each with its column: DOI, PMID or NCT number.
    pub identifiers: Vec<(Column, String)>,
}

#[derive(PartialEq)]
pub enum Numbers {
    /// The intervention's, and then the comparator's.
    Arms([ArmResult; 2]),
    Reported(Reported),
}

#[derive(PartialEq)]
pub struct ArmResult {
    pub total: usize,
    pub observed: Observed,
}

#[derive(PartialEq)]
pub enum Observed {
    Events(usize),
    Mean { mean: Decimal, sd: Decimal },
}

#[derive(PartialEq)]
pub struct Reported {
    /// The estimate, the lower bound and the upper bound.
    pub numbers: [Decimal; 3],
    pub level: f64,
    /// Before any rounding of ours.
    effect: Effect,
    /// The sum of the arms' totals, if the row has both.
    participants: Option<usize>,
}

impl Numbers {
    pub fn participants(&self) -> Option<usize> {
        match self {
            Self::Arms([intervention, comparator]) => Some(intervention.total + comparator.total),
            Self::Reported(reported) => reported.participants,
        }
    }

    /// The events and the total of each arm. An arm with a mean has no events.
    pub fn counts(&self) -> Option<[usize; 4]> {
        let Self::Arms([first, second]) = self else { return None };
        let events =
            |arm: &ArmResult| if let Observed::Events(events) = arm.observed { events } else { 0 };
        Some([events(first), first.total, events(second), second.total])
    }

    pub fn data(&self, measure: EffectMeasure) -> StudyData {
        match self {
            Self::Arms(arms) => data_of(arms, [0.0; 2]),
            Self::Reported(Reported { effect, .. }) => {
                let bounds = effect.interval(USUAL_LEVEL).unwrap_or_default();
                let [lower, upper] = bounds.map(|bound| measure.to_natural(bound));
                StudyData::Reported { estimate: measure.to_natural(effect.estimate), lower, upper }
            }
        }
    }
}

/// `nudge` moves the means apart and the standard deviations up, by that share of their rounding.
fn data_of(arms: &[ArmResult; 2], nudge: [f64; 2]) -> StudyData {
    let counts =
        |arm: &ArmResult, events: usize| Counts { events: events as f64, total: arm.total as f64 };
    let summary = |arm: &ArmResult, side: f64| match &arm.observed {
        Observed::Mean { mean, sd } => Summary {
            mean: mean.value + side * nudge[0] * mean.margin(),
            sd: (sd.value + nudge[1] * sd.margin()).max(0.0),
            total: arm.total as f64,
        },
        Observed::Events(_) => Summary { mean: f64::NAN, sd: f64::NAN, total: f64::NAN },
    };
    let [first, second] = arms;
    match (&first.observed, &second.observed) {
        (Observed::Events(a), Observed::Events(c)) => StudyData::Counts(Table {
            intervention: counts(first, *a),
            comparator: counts(second, *c),
        }),
        _ => StudyData::Means(Means {
            intervention: summary(first, 1.0),
            comparator: summary(second, -1.0),
        }),
    }
}

/// The columns of one arm that a measure is worked out from, but for its total.
pub fn arm_columns(measure: EffectMeasure, arm: Arm) -> Vec<Column> {
    match measure {
        EffectMeasure::HazardRatio => Vec::new(),
        EffectMeasure::MeanDifference | EffectMeasure::StandardisedMeanDifference => {
            vec![Column::Mean(arm), Column::Sd(arm)]
        }
        _ => vec![Column::Events(arm)],
    }
}

pub const REPORTED_COLUMNS: [Column; 3] = [Column::Estimate, Column::Lower, Column::Upper];

/// Reads one row. Each method that gives `None` has reported why.
pub struct RowReader<'r, 's> {
    pub sheet: &'s Sheet<'s>,
    pub columns: &'r Columns,
    pub numbers: &'r NumberReader,
    pub measure: EffectMeasure,
    pub digits: usize,
    pub row: &'s Row,
    pub findings: &'r mut Vec<Finding>,
}

impl<'s> RowReader<'_, 's> {
    pub fn study(mut self) -> Option<Study<'s>> {
        let title = self.title();
        let numbers = self.results();
        let mut identifiers = Vec::new();
        for column in [Column::Doi, Column::Pmid, Column::Nct] {
            identifiers.extend(self.text(column).map(|text| (column, bare_identifier(text))));
        }
        let (unit, note) = (self.text(Column::Unit), self.text(Column::Note));
        Some(Study { row: self.row, title: title?, numbers: numbers?, unit, note, identifiers })
    }

    fn title(&mut self) -> Option<String> {
        let cell = self.cell(Column::Study)?;
        if cell.text().is_empty() {
            self.findings.push(cell.finding(&MISSING, "the study has no name"));
            return None;
        }
        let Some(year) = self.text(Column::Year) else { return Some(cell.text().to_owned()) };
        // A letter may follow, as in 2001a, and a spreadsheet may have written 2,001 or 2001.0.
        let as_number = self.cell(Column::Year).and_then(|it| self.numbers.read(it, true).ok());
        let year = as_number.map_or(year.to_owned(), |number| number.value.to_string());
        if cell.text().contains(&year) {
            return Some(cell.text().to_owned());
        }
        Some(format!("{} {year}", cell.text()))
    }

    fn results(&mut self) -> Option<Numbers> {
        let arm_columns = ARMS.map(|arm| arm_columns(self.measure, arm)).concat();
        let has_arms = arm_columns.iter().any(|column| self.text(*column).is_some());
        let has_estimate = self.text(Column::Estimate).is_some();
        let stated = self.text(Column::Measure).map(measure_named);
        let is_other_measure = stated.is_some_and(|stated| stated != Some(self.measure));
        if has_arms {
            let [intervention, comparator] = ARMS.map(|arm| self.arm(arm));
            let arms = [intervention?, comparator?];
            if !is_other_measure {
                self.compare_with_reported(&arms);
            }
            return Some(Numbers::Arms(arms));
        }
        if is_other_measure {
            let cell = self.cell(Column::Measure)?;
            let message = format!(
                "this row has {}, and no arms to work another measure out from",
                quote(cell.text())
            );
            self.findings.push(
                cell.finding(&IMPOSSIBLE, message).help("give each measure a table of its own"),
            );
            return None;
        }
        if !has_estimate && self.text(Column::Effect).is_some() {
            return self.effect_with_variance().map(Numbers::Reported);
        }
        if has_estimate {
            return self.reported().map(Numbers::Reported);
        }
        let wanted = arm_columns.iter().chain(&[Column::Estimate, Column::Effect]);
        let cell = wanted.into_iter().find_map(|column| self.cell(*column))?;
        let finding = cell.finding(&MISSING, "this row has no result");
        self.findings.push(finding.help("fill in its numbers, or delete the row"));
        None
    }

    fn arm(&mut self, arm: Arm) -> Option<ArmResult> {
        let total_column = Column::Total(arm);
        if arm_columns(self.measure, arm) != [Column::Events(arm)] {
            let (mean, sd) = (self.number(Column::Mean(arm)), self.number(Column::Sd(arm)));
            let total = self.total(arm);
            let sd = sd?;
            self.require(sd.value >= 0.0, Column::Sd(arm), || {
                "a standard deviation cannot be below zero".into()
            })?;
            return Some(ArmResult { total: total?, observed: Observed::Mean { mean: mean?, sd } });
        }
        let events = self.count(Column::Events(arm));
        let total = if self.columns.has(total_column) {
            self.total(arm)?
        } else {
            let total = self.count(Column::NonEvents(arm))? + events?;
            self.require(total > 0, Column::NonEvents(arm), || {
                "an arm cannot have no participants".into()
            })?;
            total
        };
        let events = events?;
        let message = || format!("there are {events} events among only {total} participants");
        self.require(events <= total, Column::Events(arm), message)?;
        Some(ArmResult { total, observed: Observed::Events(events) })
    }

    fn total(&mut self, arm: Arm) -> Option<usize> {
        let total = self.count(Column::Total(arm))?;
        self.require(total > 0, Column::Total(arm), || {
            "an arm cannot have no participants".into()
        })?;
        Some(total)
    }

    fn reported(&mut self) -> Option<Reported> {
        let numbers = REPORTED_COLUMNS.map(|column| {
            let number = self.number(column)?;
            let is_possible = number.value > 0.0 || !self.measure.is_ratio();
            let message = || "a ratio must be above zero; is this its logarithm?".into();
            self.require(is_possible, column, message)?;
            // A Wald interval can reach a little past what is possible.
            let is_possible = number.value.abs()
                <= if column == Column::Estimate { 1.0 } else { 2.0 }
                || self.measure != EffectMeasure::RiskDifference;
            let message =
                || "a risk difference is from -1 to 1; write 5 percentage points as 0.05".into();
            self.require(is_possible, column, message)?;
            Some(number)
        });
        let level = self.level();
        let [Some(estimate), Some(lower), Some(upper)] = numbers else { return None };
        let interval = format!("{} to {}", lower.digits, upper.digits);
        self.require(lower.value < upper.value, Column::Lower, || {
            format!("the lower bound is not below the upper one: {interval}")
        })?;
        self.require(
            (lower.value..=upper.value).contains(&estimate.value),
            Column::Estimate,
            || format!("the estimate {} lies outside its interval, {interval}", estimate.digits),
        )?;
        let is_ratio = self.measure.is_ratio();
        let on_scale = |number: &Decimal| if is_ratio { number.value.ln() } else { number.value };
        let effect =
            Effect::from_interval(on_scale(&estimate), [&lower, &upper].map(on_scale), level?);
        self.require(effect.is_some(), Column::Lower, || {
            format!("the interval {interval} is too narrow")
        })?;
        Some(Reported {
            numbers: [estimate, lower, upper],
            level: level?,
            effect: effect?,
            participants: self.participants(),
        })
    }

    /// As metafor and R's meta hold an effect.
    fn effect_with_variance(&mut self) -> Option<Reported> {
        let is_variance = self.columns.has(Column::Variance);
        let column = if is_variance { Column::Variance } else { Column::StandardError };
        let (estimate, spread) = (self.number(Column::Effect), self.number(column)?.value);
        self.require(spread > 0.0, column, || {
            "a variance or a standard error must be above zero".into()
        })?;
        let effect =
            Effect::new(estimate?.value, if is_variance { spread } else { spread * spread })?;
        let [lower, upper] = effect.interval(USUAL_LEVEL)?;
        let natural = [effect.estimate, lower, upper].map(|value| self.measure.to_natural(value));
        let is_finite = !self.measure.is_ratio() || natural.iter().all(|value| value.is_normal());
        self.require(is_finite, Column::Effect, || {
            "this is too large for the logarithm of a ratio".into()
        })?;
        let numbers = natural.map(|value| Decimal::rounded(value, self.digits));
        Some(Reported { numbers, level: USUAL_LEVEL, effect, participants: self.participants() })
    }

    fn level(&mut self) -> Option<f64> {
        let Some(text) = self.text(Column::Level) else { return Some(USUAL_LEVEL) };
        let stated = text.trim_end_matches(['%', ' ']).replace(',', ".").parse().unwrap_or(0.0);
        let level = if stated > 1.0 { stated / 100.0 } else { stated };
        let message = || "a level of confidence is such as 0.95 or 95".into();
        self.require((0.5..1.0).contains(&level), Column::Level, message)?;
        Some(level)
    }

    fn participants(&mut self) -> Option<usize> {
        let has_totals = ARMS.iter().all(|arm| self.text(Column::Total(*arm)).is_some());
        if has_totals { ARMS.map(|arm| self.total(arm)).into_iter().sum() } else { None }
    }

    fn compare_with_reported(&mut self, arms: &[ArmResult; 2]) {
        /// Programs differ this much in their corrections for small samples.
        const SLACK: f64 = 0.005;
        let measure = self.measure;
        let Some(level) = self.level() else { return };
        let worked_out = |nudge: [f64; 2]| {
            let effect = data_of(arms, nudge).effect(measure)?;
            let [lower, upper] = effect.interval(level)?;
            Some([effect.estimate, lower, upper].map(|value| measure.to_natural(value)))
        };
        let Some(exact) = worked_out([0.0; 2]) else { return };
        let corners = [[-1.0, -1.0], [-1.0, 1.0], [1.0, -1.0], [1.0, 1.0]].map(worked_out);
        for (index, column) in REPORTED_COLUMNS.into_iter().enumerate() {
            let Some(cell) = self.cell(column).filter(|cell| !is_missing(cell.text())) else {
                continue;
            };
            let Some(stated) = self.number(column) else { continue };
            let possible = corners.iter().flatten().chain([&exact]).map(|values| values[index]);
            let (least, most) =
                possible.fold((f64::MAX, f64::MIN), |(a, b), it| (a.min(it), b.max(it)));
            let margin = stated.margin() + SLACK * exact[index].abs();
            let is_uncorrected_zero =
                stated.value == 0.0 && arms[0].observed == Observed::Events(0);
            if (least - margin..=most + margin).contains(&stated.value) || is_uncorrected_zero {
                continue;
            }
            let ours = Decimal::rounded(exact[index], 3).digits;
            let message = format!("the table reports {}, but its arms give {ours}", stated.digits);
            let finding = cell.finding(&DISAGREEMENT, message);
            self.findings.push(if column == Column::Estimate {
                finding.help("check the row and the measure; to use an adjusted effect, empty the cells of the arms")
            } else {
                let finding = finding.severity(Severity::Warning);
                finding.help("check the bound; the interval that the arms give is the one that is written")
            });
            return;
        }
    }

    fn count(&mut self, column: Column) -> Option<usize> {
        /// FHIR's integers end at 2^31, and two arms are added.
        const LARGEST: f64 = 1e9;
        let number = self.read(column, true)?;
        let message =
            || format!("a count is a whole number from 0 to a billion, and not {}", number.digits);
        self.require(
            number.is_whole() && (0.0..=LARGEST).contains(&number.value),
            column,
            message,
        )?;
        number.value.abs().to_string().parse().ok()
    }

    fn number(&mut self, column: Column) -> Option<Decimal> {
        self.read(column, false)
    }

    fn read(&mut self, column: Column, is_count: bool) -> Option<Decimal> {
        let message = || format!("{} is missing", column.name());
        let finding = match self.cell(column) {
            Some(cell) if is_missing(cell.text()) => cell.finding(&MISSING, message()),
            Some(cell) => match self.numbers.read(cell, is_count) {
                Ok(number) => return Some(number),
                Err(finding) => *finding,
            },
            None => self.sheet.finding(&MISSING, self.row, message()),
        };
        self.findings.push(finding.aspect(column.name()));
        None
    }

    fn require(
        &mut self,
        holds: bool,
        column: Column,
        message: impl FnOnce() -> String,
    ) -> Option<()> {
        if holds {
            return Some(());
        }
        self.findings.push(self.cell(column)?.finding(&IMPOSSIBLE, message()));
        None
    }

    fn cell(&self, column: Column) -> Option<Cell<'s>> {
        Some(self.sheet.cell(self.row, self.columns.position(column)?))
    }

    fn text(&self, column: Column) -> Option<&'s str> {
        self.cell(column).map(Cell::text).filter(|text| !is_missing(text))
    }
}

/// The measure that a cell names, by our abbreviation or in words.
pub fn measure_named(text: &str) -> Option<EffectMeasure> {
    let text =
        text.to_lowercase().replace("standardized", "standardised").replace("std.", "standardised");
    let is_named =
        |(short, measure): &&(&str, EffectMeasure)| *short == text || name_of(*measure) == text;
    MEASURES.iter().find(is_named).map(|(_, measure)| *measure)
}

/// People paste a link, or write `doi:` first.
fn bare_identifier(text: &str) -> String {
    const OPENINGS: [&str; 5] =
        ["doi.org/", "doi:", "pubmed.ncbi.nlm.nih.gov/", "pmid:", "clinicaltrials.gov/study/"];
    let lower = text.to_ascii_lowercase();
    let start = OPENINGS.iter().find_map(|opening| Some(lower.find(opening)? + opening.len()));
    text[start.unwrap_or(0)..].trim().trim_end_matches('/').to_owned()
}

//! Which column holds what, from the headings that we, RevMan, metafor and R's meta use.

use super::sheet::{Cell, Row, Sheet};
use crate::diagnostic::{Finding, declare_findings};
use crate::wording::{did_you_mean, list, quote};

declare_findings! {
    /// A column that is needed is missing, or two columns could be it.
    ///
    /// A table needs `study`, and then the events and totals of both arms, their means, standard
    /// deviations and totals, or `estimate`, `lower` and `upper`. Rename the heading, or say which
    /// heading holds the column.
    HEADING = "table/column", Error {}

    /// Columns or rows of the table were not used.
    ///
    /// The message names them. They are columns with unknown headings, and rows that are no study,
    /// such as a total or a footnote.
    UNUSED = "table/unused", Info {}
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Arm {
    Intervention,
    Comparator,
}

pub const ARMS: [Arm; 2] = [Arm::Intervention, Arm::Comparator];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Column {
    Study,
    Year,
    Events(Arm),
    /// The participants without the event, which metafor has in place of a total.
    NonEvents(Arm),
    Total(Arm),
    Mean(Arm),
    Sd(Arm),
    Estimate,
    Lower,
    Upper,
    Level,
    /// An effect on the scale of the analysis, so the logarithm of a ratio.
    Effect,
    StandardError,
    Variance,
    Unit,
    Measure,
    Population,
    Treatment(Arm),
    Outcome,
    Doi,
    Pmid,
    Nct,
    Note,
    Certainty,
    RatedDown,
    /// `study`, `synthesis` or `other`, as `to-table` writes it.
    Kind,
    /// With these, RevMan 5 tells its rows for outcomes and subgroups from those for studies.
    ComparisonNumber,
    OutcomeNumber,
    SubgroupNumber,
    DataType,
}

use Arm::{Comparator, Intervention};

/// Each column's own name, and then other headings for it, the surest first.
const HEADINGS: &[(Column, &str)] = &[
    (
        Column::Study,
        "study studlab slab studyname studyorsubgroup studyid author authors firstauthor name trial",
    ),
    (Column::Year, "year studyyear yearofstudy publicationyear"),
    (Column::Events(Intervention), "events_intervention ai tpos"),
    (Column::Events(Comparator), "events_comparator ci cpos"),
    (Column::NonEvents(Intervention), "non_events_intervention bi tneg"),
    (Column::NonEvents(Comparator), "non_events_comparator di cneg"),
    (Column::Total(Intervention), "total_intervention n1i"),
    (Column::Total(Comparator), "total_comparator n2i"),
    (Column::Mean(Intervention), "mean_intervention m1i"),
    (Column::Mean(Comparator), "mean_comparator m2i"),
    (Column::Sd(Intervention), "sd_intervention sd1i"),
    (Column::Sd(Comparator), "sd_comparator sd2i"),
    (Column::Estimate, "estimate effectestimate"),
    (Column::Lower, "lower cistart cilb cilower lowerci lowerlimit lowerbound lcl lci"),
    (Column::Upper, "upper ciend ciub ciupper upperci upperlimit upperbound ucl uci"),
    (Column::Level, "level"),
    (Column::Effect, "yi te"),
    (Column::StandardError, "sei sete se"),
    (Column::Variance, "vi"),
    (Column::Unit, "unit units"),
    (Column::Measure, "measure effectmeasure sm"),
    (Column::Population, "population"),
    (Column::Treatment(Intervention), "intervention"),
    (Column::Treatment(Comparator), "comparator"),
    (Column::Outcome, "outcome analysisname outclab"),
    (Column::Doi, "doi"),
    (Column::Pmid, "pmid pubmedid"),
    (Column::Nct, "nct nctid nctnumber"),
    (Column::Note, "note notes footnotes comment comments"),
    (Column::Certainty, "certainty"),
    (Column::RatedDown, "rated_down"),
    (Column::Kind, "kind"),
    (Column::ComparisonNumber, "comparison_number"),
    (Column::OutcomeNumber, "outcome_number"),
    (Column::SubgroupNumber, "subgroup_number"),
    (Column::DataType, "data_type"),
];

type ColumnOfArm = fn(Arm) -> Column;

/// A heading may also be one of these words beside one for the arm, as in `event.e` or `Control N`.
const QUANTITIES: [(ColumnOfArm, &str); 4] = [
    (Column::Events, "events event cases"),
    (Column::Total, "total n participants"),
    (Column::Mean, "mean m"),
    (Column::Sd, "sd"),
];

const ARM_WORDS: [(Arm, &str); 2] = [
    (Intervention, "intervention experimental treatment treated exp e t 1"),
    (Comparator, "comparator control ctrl c 2"),
];

/// `to-table` writes these, and they are worked out again.
const DERIVED: [&str; 9] =
    ["file", "id", "category", "p", "studies", "participants", "i2", "tau2", "findings"];

impl Column {
    pub fn name(self) -> &'static str {
        let headings = HEADINGS.iter().find(|(column, _)| *column == self);
        headings.and_then(|(_, words)| words.split(' ').next()).unwrap_or_default()
    }

    /// Reads `NAME=HEADING`.
    pub fn with_heading(text: &str) -> Result<(Self, String), String> {
        let Some((name, heading)) = text.split_once('=') else {
            return Err(format!("{} names no heading; write NAME=HEADING", quote(text)));
        };
        let columns = || HEADINGS.iter().map(|(column, _)| *column);
        let Some(column) = columns().find(|column| letters(column.name()) == letters(name)) else {
            let names = || columns().map(Self::name);
            let advice = did_you_mean(name, names());
            let advice = advice.unwrap_or_else(|| format!("use {}", list(names(), "or")));
            return Err(format!("{} is no column; {advice}", quote(name)));
        };
        Ok((column, heading.to_owned()))
    }

    /// The column that a heading names, and how unsure that is: 0 for the column's own name.
    fn of_heading(heading: &str) -> Option<(Self, usize)> {
        for (column, words) in HEADINGS {
            if let Some(rank) = words.split(' ').position(|word| letters(word) == heading) {
                return Some((*column, rank));
            }
        }
        for (column, words) in QUANTITIES {
            let rests = words
                .split(' ')
                .flat_map(|it| [heading.strip_prefix(it), heading.strip_suffix(it)]);
            for rest in rests.flatten() {
                if let Some((arm, _)) =
                    ARM_WORDS.iter().find(|(_, it)| it.split(' ').any(|it| it == rest))
                {
                    return Some((column(*arm), 1));
                }
            }
        }
        None
    }
}

/// Case, spaces and punctuation do not tell headings apart. A percentage is no count, though.
fn letters(heading: &str) -> String {
    heading
        .chars()
        .filter(|c| c.is_alphanumeric() || *c == '%')
        .flat_map(char::to_lowercase)
        .collect()
}

/// What one row would mean, were it the headings.
pub struct Columns {
    /// Each column with its position, and how unsure its heading is.
    found: Vec<(Column, usize, usize)>,
}

impl Columns {
    /// `named` are the headings that the user gave. `estimate_word` heads the estimates in many
    /// tables: it is the measure, such as `rr`.
    pub fn of(row: &Row, named: &[(Column, String)], estimate_word: Option<&str>) -> Self {
        let headings: Vec<String> = row.cells.iter().map(|cell| letters(cell)).collect();
        let has = |wanted: &str| headings.iter().any(|heading| heading == wanted);
        let mut found = Vec::new();
        for (position, heading) in headings.iter().enumerate() {
            // A name that is exactly one heading names no other, so that `n` and `N` can differ.
            let is_named = |name: &String| {
                if row.cells.contains(name) {
                    *name == row.cells[position]
                } else {
                    letters(name) == *heading
                }
            };
            if let Some((column, _)) = named.iter().find(|(_, name)| is_named(name)) {
                found.push((*column, position, 0));
                continue;
            }
            let meaning = match heading.as_str() {
                // Without metafor's `ai`, this is a confidence interval.
                "ci" if !has("ai") => None,
                "mean" if has("cistart") => Some((Column::Estimate, 2)),
                other if Some(other) == estimate_word => Some((Column::Estimate, 2)),
                other => Column::of_heading(other),
            };
            if let Some((column, rank)) = meaning
                && !named.iter().any(|(other, _)| *other == column)
            {
                found.push((column, position, rank));
            }
        }
        found.sort_by_key(|&(_, position, rank)| (rank, position));
        Self { found }
    }

    pub fn recognised(&self) -> usize {
        self.found.len()
    }

    pub fn position(&self, wanted: Column) -> Option<usize> {
        self.found.iter().find(|(column, ..)| *column == wanted).map(|&(_, position, _)| position)
    }

    pub fn has(&self, column: Column) -> bool {
        self.position(column).is_some()
    }

    pub fn forget(&mut self, unwanted: Column) {
        self.found.retain(|(column, ..)| *column != unwanted);
    }

    /// Reports each heading that is as good as another for its column, and those that are not used.
    pub fn report(&self, sheet: &Sheet, headings: &Row, findings: &mut Vec<Finding>) {
        let mut unused: Vec<Cell> = Vec::new();
        for position in 0..headings.cells.len() {
            let cell = sheet.cell(headings, position);
            let Some(&(column, _, rank)) = self.found.iter().find(|it| it.1 == position) else {
                let is_derived = self.has(Column::Kind) && DERIVED.contains(&cell.text());
                if !cell.text().is_empty() && !is_derived {
                    unused.push(cell);
                }
                continue;
            };
            match self.found.iter().find(|it| it.0 == column) {
                Some(&(_, best, best_rank)) if best != position && best_rank == rank => {
                    let other = sheet.cell(headings, best).address();
                    let message =
                        format!("both this and cell {other} are headings for {}", column.name());
                    findings
                        .push(cell.finding(&HEADING, message).help("rename or delete one of them"));
                }
                Some(&(_, best, _)) if best != position => unused.push(cell),
                _ => {}
            }
        }
        if let Some(first) = unused.first() {
            let names = list(unused.iter().map(|cell| quote(cell.text())), "and");
            let subject = if unused.len() == 1 { "this column is" } else { "these columns are" };
            findings.push(first.finding(&UNUSED, format!("{subject} not used: {names}")));
        }
    }
}

/// Reports each heading that the user named and the table lacks.
pub fn report_absent(
    sheet: &Sheet,
    headings: &Row,
    named: &[(Column, String)],
    findings: &mut Vec<Finding>,
) {
    for (column, heading) in named {
        if !headings.cells.iter().any(|cell| letters(cell) == letters(heading)) {
            let message = format!("there is no heading {} for {}", quote(heading), column.name());
            let advice = did_you_mean(heading, headings.cells.iter().map(String::as_str));
            findings.push(
                sheet.finding(&HEADING, headings, message).aspect(heading).maybe_help(advice),
            );
        }
    }
}

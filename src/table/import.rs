//! Reads a whole table as a review: its headings, its outcomes and their studies.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::codes::name_of;
use super::columns::{self, ARMS, Column, HEADING};
use super::file;
use super::grade::Rating;
use super::locate::{Table, find_table};
use super::numbers::NumberReader;
use super::options::{Choices, TableOptions};
use super::resources::{self, Outcome, Resource, Review};
use super::rows;
use super::sheet::{Cell, Row};
use super::statistic::StatisticWriter;
use super::studies::{self, IMPOSSIBLE, MISSING, Numbers, REPORTED_COLUMNS, RowReader, Study};
use crate::definitions::Severity;
use crate::diagnostic::{Finding, Report, declare_findings};
use crate::document::{Json, Source};
use crate::engine::{Engine, Input};
use crate::evidence::statistics::{self, EffectMeasure, Model};
use crate::wording::{list, quote};

declare_findings! {
    /// Neither the table nor its options say something that FHIR needs, such as the population.
    ///
    /// Nothing is invented. The measure, population, intervention, comparator and outcome must each
    /// be given, or be in a column of that name.
    UNSTATED = "table/unstated", Error {}

    /// A row would get a finding once it is FHIR.
    ///
    /// The evidence checks are run on each reported effect and each identifier. A row with the same
    /// name and numbers as another is reported too, since it would count twice.
    DOUBTFUL = "table/doubtful", Warning {}
}

/// A table as FHIR.
pub struct Import {
    /// Each finding has its label on a cell.
    pub report: Report,
    /// Each file's name and text. There are none if the table has an error.
    pub files: Vec<(String, String)>,
}

pub struct TableFile<'n> {
    pub name: &'n str,
    pub bytes: Vec<u8>,
}

#[derive(Clone, Copy)]
pub enum Layout {
    Bundle,
    FileForEach,
}

/// It fails only if an option is wrong. `name_option` words an option as the front has it.
pub fn import(
    engine: &Engine,
    TableFile { name, bytes }: TableFile,
    options: &TableOptions,
    layout: Layout,
    name_option: fn(&str) -> String,
) -> Result<Import, String> {
    let choices = options.choices(name_option)?;
    let (mut findings, mut files) = (Vec::new(), Vec::new());
    let texts = file::read(name, bytes, &mut findings);
    if let Some((sheet, heading_row)) = find_table(&texts, options, &choices, &mut findings) {
        let table = Table::new(&sheet, heading_row, &choices);
        let mut reader = TableReader { table, choices: &choices, findings: &mut findings };
        if let Some(review) = reader.review(engine, options)
            && !findings.iter().any(Finding::is_error)
        {
            files = match layout {
                Layout::Bundle => vec![bundle(&review)],
                Layout::FileForEach => file_for_each(&review),
            };
        }
    }
    let source = findings
        .first()
        .map_or_else(|| Arc::new(Source::new(name, "")), |it| Arc::clone(&it.labels[0].source));
    Ok(Import { report: Report::new(&source, findings), files })
}

fn file_for_each(review: &Review) -> Vec<(String, String)> {
    let mut files = Vec::new();
    resources::write(review, false, &mut |Resource { type_name, id, json, .. }| {
        files.push((format!("{type_name}-{id}.json"), json.pretty()));
    });
    files
}

fn bundle(review: &Review) -> (String, String) {
    // The entries are added one by one, so that the Bundle is never held as a tree.
    let mut text =
        "{\n  \"resourceType\": \"Bundle\",\n  \"type\": \"collection\",\n  \"entry\": ["
            .to_owned();
    resources::write(review, true, &mut |Resource { urn, json, .. }| {
        for line in Json::object([("fullUrl", urn.into()), ("resource", json)]).pretty().lines() {
            text.extend(["\n    ", line]);
        }
        text.push(',');
    });
    text.pop();
    ("review.json".to_owned(), text + "\n  ]\n}\n")
}

struct TableReader<'r, 's> {
    table: Table<'s>,
    choices: &'r Choices,
    findings: &'r mut Vec<Finding>,
}

impl<'s> TableReader<'_, 's> {
    /// Reports all that is wrong, as far as it can be told, before it gives up.
    fn review(&mut self, engine: &Engine, options: &'s TableOptions) -> Option<Review<'s>> {
        let population = self.stated(options.population.as_deref(), Column::Population);
        let intervention = self.stated(options.intervention.as_deref(), Column::Treatment(ARMS[0]));
        let comparator = self.stated(options.comparator.as_deref(), Column::Treatment(ARMS[1]));
        if self.choices.rating.is_some() {
            self.table.columns.forget(Column::Certainty);
            self.table.columns.forget(Column::RatedDown);
        }
        let measure = self.measure()?;
        self.check_columns(measure)?;
        let statistics = StatisticWriter { measure, digits: self.choices.digits };
        let mut outcomes = Vec::new();
        let fallback = options.outcome.as_deref().unwrap_or_default().trim();
        let by_outcome = rows::by_outcome(&self.table, fallback, measure, self.findings);
        if by_outcome.iter().any(|(name, _)| name.is_empty()) {
            self.stated(None, Column::Outcome);
        } else if by_outcome.is_empty() && !self.findings.iter().any(Finding::is_error) {
            let message = "there is no study below the headings";
            self.findings.push(self.table.sheet.finding(&MISSING, self.table.headings, message));
        }
        if !fallback.is_empty() && by_outcome.iter().all(|(name, _)| *name != fallback) {
            let message = format!(
                "the outcome {} is not used, since the table names its own",
                quote(fallback)
            );
            self.findings.push(self.table.sheet.finding(
                &columns::UNUSED,
                self.table.headings,
                message,
            ));
        }
        let numbers = self.number_reader();
        for (name, rows) in by_outcome {
            let studies = self.studies(&rows, &numbers, statistics);
            for study in &studies {
                self.check_as_evidence(engine, study, statistics);
            }
            self.check_for_totals(&studies);
            self.note_not_estimable(&studies, measure);
            if studies.len() == rows.len() {
                outcomes.extend(self.outcome(name, studies, measure));
            }
        }
        let treatments = [intervention?, comparator?];
        Some(Review {
            population: population?,
            treatments,
            date: options.date.as_deref(),
            statistics,
            outcomes,
        })
    }

    /// What the option says, or else what all the rows of a column say.
    fn stated(&mut self, option: Option<&'s str>, column: Column) -> Option<&'s str> {
        if let Some(text) = option.map(str::trim).filter(|text| !text.is_empty()) {
            self.table.columns.forget(column);
            return Some(text);
        }
        let name = column.name();
        let cells: Vec<Cell> = self
            .table
            .rows
            .iter()
            .filter(|row| !rows::is_of_another_kind(&self.table, row))
            .filter_map(|row| self.table.filled(row, column))
            .collect();
        let finding = match cells.iter().find(|cell| cell.text() != cells[0].text()) {
            Some(other) => other.finding(
                &UNSTATED,
                format!("this {name} is not that of cell {}", cells[0].address()),
            ),
            None if cells.is_empty() => self.table.sheet.finding(
                &UNSTATED,
                self.table.headings,
                format!("the {name} is not stated"),
            ),
            None => return Some(cells[0].text()),
        };
        let help = format!("say what the {name} of the whole review is");
        self.findings.push(finding.aspect(name).help(self.choices.advice(&help, name)));
        None
    }

    fn measure(&mut self) -> Option<EffectMeasure> {
        if self.choices.measure.is_some() {
            return self.choices.measure;
        }
        let text = self.stated(None, Column::Measure)?;
        let measure = studies::measure_named(text);
        if measure.is_none() {
            let finding = self.table.sheet.finding(
                &UNSTATED,
                self.table.headings,
                format!("{} is no effect measure", quote(text)),
            );
            self.findings.push(
                finding.help(self.choices.advice("choose rr, or, rd, md, smd or hr", "measure")),
            );
        }
        measure
    }

    /// Reports the columns that the nearest complete set lacks, and those that the measure has no use for.
    fn check_columns(&mut self, measure: EffectMeasure) -> Option<()> {
        let mut of_arms = Vec::new();
        for arm in ARMS {
            let needed = studies::arm_columns(measure, arm);
            for column in [Column::Events(arm), Column::Mean(arm), Column::Sd(arm)] {
                if !needed.contains(&column) {
                    self.table.columns.forget(column);
                }
            }
            let has_non_events =
                self.table.columns.has(Column::NonEvents(arm)) && needed == [Column::Events(arm)];
            of_arms.extend(needed);
            of_arms.push(if has_non_events { Column::NonEvents(arm) } else { Column::Total(arm) });
        }
        let spread = if self.table.columns.has(Column::Variance) {
            Column::Variance
        } else {
            Column::StandardError
        };
        let mut sets = vec![REPORTED_COLUMNS.to_vec(), vec![Column::Effect, spread]];
        if measure != EffectMeasure::HazardRatio {
            sets.insert(0, of_arms);
        }
        let lacking = |set: &[Column]| {
            set.iter().copied().filter(|it| !self.table.columns.has(*it)).collect::<Vec<_>>()
        };
        let nearest = sets.iter().min_by_key(|set| 100 * lacking(set).len() / set.len())?;
        let missing = [lacking(&[Column::Study]), lacking(nearest)].concat();
        columns::report_absent(
            self.table.sheet,
            self.table.headings,
            &self.choices.columns,
            self.findings,
        );
        self.table.columns.report(self.table.sheet, self.table.headings, self.findings);
        if missing.is_empty() {
            return Some(());
        }
        let names = list(missing.iter().map(|column| column.name()), "or");
        let message = format!("for the {}, the table has no column {names}", name_of(measure));
        let help = format!(
            "rename the headings, or say which holds each, as in {}=HEADING",
            missing[0].name()
        );
        let finding = self.table.sheet.finding(&HEADING, self.table.headings, message);
        self.findings.push(finding.help(self.choices.advice(&help, "column")));
        None
    }

    fn number_reader(&self) -> NumberReader {
        let counts = ARMS
            .map(|arm| [Column::Events(arm), Column::NonEvents(arm), Column::Total(arm)])
            .concat();
        let mut others = ARMS.map(|arm| [Column::Mean(arm), Column::Sd(arm)]).concat();
        others.extend(REPORTED_COLUMNS.into_iter().chain([
            Column::Effect,
            Column::StandardError,
            Column::Variance,
        ]));
        let columns =
            counts.iter().map(|it| (*it, true)).chain(others.iter().map(|it| (*it, false)));
        let cells = columns.flat_map(|(column, is_count)| {
            self.table
                .rows
                .iter()
                .filter_map(move |row| Some((self.table.filled(row, column)?, is_count)))
        });
        NumberReader::new(self.choices, self.table.sheet.delimiter, cells)
    }

    fn studies(
        &mut self,
        rows: &[&'s Row],
        numbers: &NumberReader,
        statistics: StatisticWriter,
    ) -> Vec<Study<'s>> {
        let (sheet, StatisticWriter { measure, digits }) = (self.table.sheet, statistics);
        let mut studies: Vec<Study> = Vec::new();
        let mut by_title: FxHashMap<String, usize> = FxHashMap::default();
        for &row in rows {
            let reader = RowReader {
                sheet,
                columns: &self.table.columns,
                numbers,
                measure,
                digits,
                row,
                findings: self.findings,
            };
            let Some(study) = reader.study() else { continue };
            let namesake =
                by_title.insert(study.title.clone(), studies.len()).map(|index| &studies[index]);
            if let Some(twin) = namesake.filter(|other| other.numbers == study.numbers) {
                let message = format!(
                    "this row repeats line {}, so the study counts twice",
                    sheet.line_of(twin.row)
                );
                self.findings.push(sheet.finding(&DOUBTFUL, row, message));
            }
            studies.push(study);
        }
        studies
    }

    /// A row of sums would count each participant twice, whatever it is called.
    fn check_for_totals(&mut self, studies: &[Study]) {
        let mut sums = [0; 4];
        for (above, study) in studies.iter().enumerate() {
            let Some(counts) = study.numbers.counts() else { continue };
            if above >= 2 && counts == sums {
                let message = "this row is the sum of those above it, so they would count twice";
                let finding = self.table.sheet.finding(&IMPOSSIBLE, study.row, message);
                self.findings.push(finding.help("name it Total, or if it is a study, move it up"));
            }
            sums = std::array::from_fn(|index| sums[index] + counts[index]);
        }
    }

    fn note_not_estimable(&mut self, studies: &[Study], measure: EffectMeasure) {
        for study in studies.iter().filter(|it| it.numbers.data(measure).effect(measure).is_none())
        {
            let message = format!(
                "the effect of {} is not estimable, so it is listed without one",
                quote(&study.title)
            );
            self.findings.push(self.table.sheet.finding(&columns::UNUSED, study.row, message));
        }
    }

    /// What we work out is right by construction, but what the table reports may not be.
    fn check_as_evidence(&mut self, engine: &Engine, study: &Study, statistics: StatisticWriter) {
        if study.identifiers.is_empty() && matches!(study.numbers, Numbers::Arms(_)) {
            return;
        }
        let evidence =
            resources::study_effect(study, statistics, Vec::new()).with("resourceType", "Evidence");
        let report = engine.validate(&Input::named("", evidence.compact().into_bytes()).parse());
        for issue in report.into_iter().flat_map(|report| report.issues) {
            let marked =
                issue.labels[0].source.text.get(issue.labels[0].span.range()).unwrap_or_default();
            let identifier =
                study.identifiers.iter().find(|(_, value)| marked.trim_matches('"') == value);
            let column = match identifier {
                Some((column, _)) => *column,
                None if issue.rule.starts_with("stat-") => Column::Estimate,
                None => continue,
            };
            let finding = match self.table.cell(study.row, column) {
                Some(cell) => cell.finding(&DOUBTFUL, issue.message),
                None => self.table.sheet.finding(&DOUBTFUL, study.row, issue.message),
            };
            let severity = if identifier.is_some() { Severity::Error } else { Severity::Warning };
            self.findings.push(finding.severity(severity).maybe_help(issue.help).aspect(issue.id));
        }
    }

    fn outcome(
        &mut self,
        name: &str,
        studies: Vec<Study<'s>>,
        measure: EffectMeasure,
    ) -> Option<Outcome<'s>> {
        let first = studies.first()?;
        let mut refuse = |row: &Row, message: String| {
            self.findings.push(self.table.sheet.finding(&IMPOSSIBLE, row, message));
            None
        };
        let mut pooled = None;
        if let Some(model) = self.choices.model {
            let lacks_counts = |study: &&Study| {
                !matches!(study.numbers.data(measure), statistics::StudyData::Counts(_))
            };
            if model == Model::MantelHaenszel
                && let Some(study) = studies.iter().find(lacks_counts)
            {
                return refuse(
                    study.row,
                    "the Mantel-Haenszel model needs the events and totals of each study"
                        .to_owned(),
                );
            }
            let other_unit = studies.iter().find(|study| study.unit != first.unit);
            if let (Some(study), EffectMeasure::MeanDifference) = (other_unit, measure) {
                return refuse(study.row, "this unit is not the first study's, so only standardised differences can be pooled".to_owned());
            }
            let data: Vec<_> = studies.iter().map(|study| study.numbers.data(measure)).collect();
            let writer = StatisticWriter { measure, digits: self.choices.digits };
            match statistics::pool(measure, model, &data)
                .filter(|it| writer.pooled(it, model, None, None).is_some())
            {
                Some(result) => pooled = Some((model, result)),
                None => {
                    return refuse(
                        first.row,
                        format!(
                            "no {} of {} is estimable, so none can be pooled",
                            name_of(measure),
                            quote(name)
                        ),
                    );
                }
            }
        }
        let can_be_rated = pooled.is_some() || studies.len() == 1;
        if self.choices.rating.is_some() && !can_be_rated {
            let finding = self.table.sheet.finding(
                &UNSTATED,
                self.table.headings,
                "a certainty rates a pooled effect, and no model is stated",
            );
            self.findings
                .push(finding.help(self.choices.advice("choose fixed, mh, dl or reml", "model")));
        }
        let rating = if can_be_rated {
            self.choices.rating.clone().or_else(|| self.rating_of(name))
        } else {
            None
        };
        Some(Outcome { name: name.to_owned(), studies, pooled, rating })
    }

    /// The certainty that the outcome's last row with one states.
    fn rating_of(&mut self, outcome: &str) -> Option<Rating> {
        self.table.columns.position(Column::Certainty)?;
        let is_of_outcome = |row: &&Row| {
            self.table
                .filled(row, Column::Outcome)
                .is_none_or(|cell| cell.text().eq_ignore_ascii_case(outcome))
        };
        let mut rated = self
            .table
            .rows
            .iter()
            .filter(is_of_outcome)
            .filter_map(|row| Some((row, self.table.filled(row, Column::Certainty)?)));
        let (_, level) = rated.next_back()?;
        if let Some((_, other)) =
            rated.find(|(_, other)| !other.text().eq_ignore_ascii_case(level.text()))
        {
            let message = format!(
                "this certainty is not that of cell {}, for the same outcome",
                level.address()
            );
            self.findings.push(other.finding(&IMPOSSIBLE, message));
        }
        let mut rows = self.table.rows.iter().filter(is_of_outcome);
        let reasons = rows
            .find_map(|row| self.table.filled(row, Column::RatedDown))
            .map(Cell::text)
            .unwrap_or_default();
        let rating = Rating::parse(level.text(), reasons.split([',', ';']));
        rating.map_err(|message| self.findings.push(level.finding(&IMPOSSIBLE, message))).ok()
    }
}

//! Reads a whole table as a review: its headings, its outcomes and their studies.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::columns::{self, ARMS, Column, Columns, HEADING, UNUSED};
use super::grade::Rating;
use super::numbers::{NumberReader, is_missing};
use super::options::{Choices, MEASURES, TableOptions};
use super::resources::{self, Outcome, Resource, Review};
use super::sheet::{self, Cell, DELIMITERS, MOST_ROWS, Row, Sheet, Text, UNREADABLE};
use super::statistic::{StatisticWriter, name_of};
use super::studies::{self, IMPOSSIBLE, MISSING, Numbers, REPORTED_COLUMNS, RowReader, Study};
use crate::definitions::Severity;
use crate::diagnostic::{Finding, Report, declare_findings};
use crate::document::{Json, Source, Span};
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
    let texts = sheet::read(name, bytes, &mut findings);
    if let Some((sheet, heading_row)) = find_table(&texts, options, &choices, &mut findings) {
        let mut table = TableReader::new(&sheet, heading_row, &choices, &mut findings);
        if let Some(review) = table.review(engine, options)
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

/// The sheet with the studies, and the index of its row of headings. A title may stand above those.
fn find_table<'t>(
    texts: &'t [Text],
    options: &TableOptions,
    choices: &Choices,
    findings: &mut Vec<Finding>,
) -> Option<(Sheet<'t>, usize)> {
    /// With fewer known headings than this, a sheet is taken to hold something else.
    const FEWEST_HEADINGS: usize = 3;
    let mut refuse = |text: &Text, message: String, needs_sheet: bool| {
        let finding = Finding::in_text(&UNREADABLE, &text.source, Span::default(), message);
        findings.push(if needs_sheet {
            finding.help(choices.advice("name the one to read", "sheet"))
        } else {
            finding
        });
        None
    };
    let first = texts.first()?;
    let sheet_names = |texts: &mut dyn Iterator<Item = &Text>| {
        list(texts.filter_map(|it| it.sheet_name.as_deref()).map(quote), "and")
    };
    let is_wanted = |text: &&Text| {
        options.sheet.is_none() || text.sheet_name.is_none() || text.sheet_name == options.sheet
    };
    let mut candidates: Vec<_> =
        texts.iter().filter(is_wanted).map(|text| (find_headings(text, choices), text)).collect();
    candidates.sort_by_key(|(headings, _)| std::cmp::Reverse(headings.recognised));
    let tables =
        candidates.iter().take_while(|(headings, _)| headings.recognised >= FEWEST_HEADINGS);
    if tables.clone().count() > 1 {
        let names = sheet_names(&mut tables.map(|(_, text)| *text));
        return refuse(first, format!("the sheets {names} each hold a table of studies"), true);
    }
    let Some((headings, text)) = candidates.first() else {
        let message =
            format!("the workbook has no such sheet, but {}", sheet_names(&mut texts.iter()));
        return refuse(first, message, true);
    };
    let sheet = Sheet::split(text, headings.delimiter, MOST_ROWS + 1);
    match sheet.rows.len() {
        0 => refuse(text, "the table is empty".to_owned(), false),
        1..=MOST_ROWS => Some((sheet, headings.row)),
        _ => refuse(text, format!("the table has more than {MOST_ROWS} rows"), false),
    }
}

struct Headings {
    recognised: usize,
    delimiter: char,
    row: usize,
}

/// The delimiter and the row that give the most known headings, or failing that the most cells.
fn find_headings(text: &Text, choices: &Choices) -> Headings {
    const MOST_ROWS_ABOVE: usize = 50;
    let mut best = (Headings { recognised: 0, delimiter: ',', row: 0 }, 0);
    let delimiters: &[char] = if text.sheet_name.is_some() { &['\t'] } else { &DELIMITERS };
    for &delimiter in delimiters {
        for (index, row) in Sheet::split(text, delimiter, MOST_ROWS_ABOVE).rows.iter().enumerate() {
            let recognised = columns_of(row, choices).recognised();
            let width = row.cells.iter().filter(|cell| !cell.is_empty()).count();
            if recognised > best.0.recognised || best.0.recognised == 0 && width > best.1 {
                best = (Headings { recognised, delimiter, row: index }, width);
            }
        }
    }
    best.0
}

fn columns_of(row: &Row, choices: &Choices) -> Columns {
    let measure = MEASURES.iter().find(|(_, measure)| Some(*measure) == choices.measure);
    Columns::of(row, &choices.columns, measure.map(|(word, _)| *word))
}

struct TableReader<'r, 's> {
    sheet: &'s Sheet<'s>,
    headings: &'s Row,
    /// Those below the headings.
    rows: &'s [Row],
    columns: Columns,
    choices: &'r Choices,
    findings: &'r mut Vec<Finding>,
}

impl<'r, 's> TableReader<'r, 's> {
    fn new(
        sheet: &'s Sheet<'s>,
        heading_row: usize,
        choices: &'r Choices,
        findings: &'r mut Vec<Finding>,
    ) -> Self {
        let (headings, rows) = (&sheet.rows[heading_row], &sheet.rows[heading_row + 1..]);
        Self { sheet, headings, rows, columns: columns_of(headings, choices), choices, findings }
    }

    /// Reports all that is wrong, as far as it can be told, before it gives up.
    fn review(&mut self, engine: &Engine, options: &'s TableOptions) -> Option<Review<'s>> {
        let population = self.stated(options.population.as_deref(), Column::Population);
        let intervention = self.stated(options.intervention.as_deref(), Column::Treatment(ARMS[0]));
        let comparator = self.stated(options.comparator.as_deref(), Column::Treatment(ARMS[1]));
        let measure = self.measure()?;
        self.check_columns(measure)?;
        let statistics = StatisticWriter { measure, digits: self.choices.digits };
        let mut outcomes = Vec::new();
        let by_outcome = self.rows_by_outcome(options.outcome.as_deref(), measure);
        let numbers = self.number_reader();
        for (name, rows) in by_outcome {
            let studies = self.studies(&rows, &numbers, statistics);
            for study in &studies {
                self.check_as_evidence(engine, study, statistics);
            }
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
            self.columns.forget(column);
            return Some(text);
        }
        let name = column.name();
        let cells: Vec<Cell> = self
            .rows
            .iter()
            .filter(|row| self.is_of_a_study(row))
            .filter_map(|row| self.filled(row, column))
            .collect();
        let finding = match cells.iter().find(|cell| cell.text() != cells[0].text()) {
            Some(other) => other.finding(
                &UNSTATED,
                format!("this {name} is not that of cell {}", cells[0].address()),
            ),
            None if cells.is_empty() => {
                self.sheet.finding(&UNSTATED, self.headings, format!("the {name} is not stated"))
            }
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
            let finding = self.sheet.finding(
                &UNSTATED,
                self.headings,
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
                    self.columns.forget(column);
                }
            }
            let has_non_events =
                self.columns.has(Column::NonEvents(arm)) && needed == [Column::Events(arm)];
            of_arms.extend(needed);
            of_arms.push(if has_non_events { Column::NonEvents(arm) } else { Column::Total(arm) });
        }
        let spread = if self.columns.has(Column::Variance) {
            Column::Variance
        } else {
            Column::StandardError
        };
        let mut sets = vec![REPORTED_COLUMNS.to_vec(), vec![Column::Effect, spread]];
        if measure != EffectMeasure::HazardRatio {
            sets.insert(0, of_arms);
        }
        let lacking = |set: &[Column]| {
            set.iter().copied().filter(|it| !self.columns.has(*it)).collect::<Vec<_>>()
        };
        let nearest = sets.iter().min_by_key(|set| 100 * lacking(set).len() / set.len())?;
        let missing = [lacking(&[Column::Study]), lacking(nearest)].concat();
        columns::report_absent(self.sheet, self.headings, &self.choices.columns, self.findings);
        self.columns.report(self.sheet, self.headings, self.findings);
        if missing.is_empty() {
            return Some(());
        }
        let names = list(missing.iter().map(|column| column.name()), "or");
        let message = format!("for the {}, the table has no column {names}", name_of(measure));
        let help = format!(
            "rename the headings, or say which holds each, as in {}=HEADING",
            missing[0].name()
        );
        let finding = self.sheet.finding(&HEADING, self.headings, message);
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
            self.rows.iter().filter_map(move |row| Some((self.filled(row, column)?, is_count)))
        });
        NumberReader::new(self.choices, self.sheet.delimiter, cells)
    }

    /// The rows of studies. Each other row is reported.
    fn rows_by_outcome(
        &mut self,
        option: Option<&'s str>,
        measure: EffectMeasure,
    ) -> IndexMap<&'s str, Vec<&'s Row>> {
        let mut by_outcome: IndexMap<&str, Vec<&Row>> = IndexMap::new();
        let mut revman = RevMan::default();
        let has_outcomes = self.rows.iter().any(|row| self.filled(row, Column::Outcome).is_some());
        let usual_width = self.rows.iter().map(|row| row.cells.len()).min().unwrap_or(0);
        let mut has_errors = false;
        for (index, row) in self.rows.iter().enumerate() {
            if let Some(finding) = self.misshapen(row, usual_width) {
                self.findings.push(finding);
                has_errors = true;
            } else if let Some(reason) = revman
                .other_than_a_study(self, row, measure)
                .or_else(|| self.other_than_a_study(index))
            {
                self.findings.push(self.sheet.finding(
                    &UNUSED,
                    row,
                    format!("this row is not used, since {reason}"),
                ));
            } else if let Some(cell) = self
                .cell(row, Column::Outcome)
                .filter(|cell| has_outcomes && is_missing(cell.text()))
            {
                self.findings.push(
                    cell.finding(&MISSING, "the outcome is missing")
                        .help("repeat it in each of its rows"),
                );
                has_errors = true;
            } else {
                let in_table = self.filled(row, Column::Outcome).map(Cell::text).or(revman.outcome);
                let name = in_table.or(option).unwrap_or_default().trim();
                let known = by_outcome.keys().find(|known| known.eq_ignore_ascii_case(name));
                by_outcome.entry(known.copied().unwrap_or(name)).or_default().push(row);
            }
        }
        if by_outcome.contains_key("") {
            self.stated(None, Column::Outcome);
        } else if by_outcome.is_empty() && !has_errors {
            self.findings.push(self.sheet.finding(
                &MISSING,
                self.headings,
                "there is no study below the headings",
            ));
        }
        by_outcome
    }

    /// A delimiter that is not in quotes moves each cell after it into the next column.
    fn misshapen(&self, row: &Row, usual_width: usize) -> Option<Finding> {
        let (width, headings) = (row.cells.len(), self.headings.cells.len());
        if self.sheet.has_open_quote(row) {
            return Some(self.sheet.finding(
                &IMPOSSIBLE,
                row,
                "a quote is opened here, and never closed",
            ));
        }
        let has_extra_text = row.cells.iter().skip(headings).any(|cell| !cell.is_empty());
        let is_workbook = self.sheet.text.sheet_name.is_some();
        if is_workbook || !has_extra_text && width <= headings.max(usual_width + 1) {
            return None;
        }
        let message = format!("this row has {width} cells, but there are {headings} headings");
        let help = format!("put a cell that holds {:?} in double quotes", self.sheet.delimiter);
        Some(self.sheet.finding(&IMPOSSIBLE, row, message).help(help))
    }

    fn is_of_a_study(&self, row: &Row) -> bool {
        self.filled(row, Column::Kind)
            .is_none_or(|kind| !matches!(kind.text(), "synthesis" | "other"))
    }

    fn other_than_a_study(&self, index: usize) -> Option<&'static str> {
        const TOTALS: [&str; 7] =
            ["total", "totals", "subtotal", "grand total", "overall", "pooled", "sum"];
        let row = &self.rows[index];
        let name =
            self.filled(row, Column::Study).map(Cell::text).unwrap_or_default().to_lowercase();
        let name = name.split(['(', ':']).next().unwrap_or_default().trim();
        let is_one_cell = |row: &Row| row.cells.iter().filter(|cell| !cell.is_empty()).count() == 1;
        let is_set_apart = |at: usize| {
            at > 0
                && self.sheet.line_of(&self.rows[at]) > self.sheet.line_of(&self.rows[at - 1]) + 1
        };
        let is_footnote = || {
            let last_study = self.rows.iter().rposition(|row| !is_one_cell(row));
            last_study.is_some_and(|last| {
                index > last && (is_set_apart(last + 1) || row.cells.concat().contains(':'))
            })
        };
        if !self.is_of_a_study(row) {
            Some("it is not of the kind \"study\"")
        } else if row.cells == self.headings.cells {
            Some("it repeats the headings")
        } else if TOTALS.contains(&name) {
            Some("it is a total")
        } else if row.cells[0].starts_with('#')
            && row.cells[1..].iter().all(|cell| cell.parse::<f64>().is_err())
            || is_one_cell(row) && is_footnote()
        {
            Some("it is a comment")
        } else {
            None
        }
    }

    fn studies(
        &mut self,
        rows: &[&'s Row],
        numbers: &NumberReader,
        statistics: StatisticWriter,
    ) -> Vec<Study<'s>> {
        let (sheet, StatisticWriter { measure, digits }) = (self.sheet, statistics);
        let mut studies: Vec<Study> = Vec::new();
        let mut by_title: FxHashMap<String, usize> = FxHashMap::default();
        for &row in rows {
            let reader = RowReader {
                sheet,
                columns: &self.columns,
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
            let finding = match self.cell(study.row, column) {
                Some(cell) => cell.finding(&DOUBTFUL, issue.message),
                None => self.sheet.finding(&DOUBTFUL, study.row, issue.message),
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
            self.findings.push(self.sheet.finding(&IMPOSSIBLE, row, message));
            None
        };
        let mut pooled = None;
        if let Some(model) = self.choices.model {
            let lacks_counts = |study: &&Study| {
                !matches!(study.numbers.data(measure), statistics::StudyData::Counts(_))
            };
            if let Some(study) =
                studies.iter().find(lacks_counts).filter(|_| model == Model::MantelHaenszel)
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
            let finding = self.sheet.finding(
                &UNSTATED,
                self.headings,
                "a certainty rates a pooled effect, and no model is stated",
            );
            self.findings
                .push(finding.help(self.choices.advice("choose fixed, mh, dl or reml", "model")));
        }
        let rating = if can_be_rated {
            self.rating_of(name).or_else(|| self.choices.rating.clone())
        } else {
            None
        };
        Some(Outcome { name: name.to_owned(), studies, pooled, rating })
    }

    /// The certainty that the outcome's last row with one states.
    fn rating_of(&mut self, outcome: &str) -> Option<Rating> {
        self.columns.position(Column::Certainty)?;
        let is_of_outcome = |row: &&Row| {
            self.filled(row, Column::Outcome)
                .is_none_or(|cell| cell.text().eq_ignore_ascii_case(outcome))
        };
        let mut rated = self
            .rows
            .iter()
            .filter(is_of_outcome)
            .filter_map(|row| Some((row, self.filled(row, Column::Certainty)?)));
        let (row, level) = rated.next_back()?;
        if let Some((_, other)) =
            rated.find(|(_, other)| !other.text().eq_ignore_ascii_case(level.text()))
        {
            let message = format!(
                "this certainty is not that of cell {}, for the same outcome",
                level.address()
            );
            self.findings.push(other.finding(&IMPOSSIBLE, message));
        }
        let reasons = self.filled(row, Column::RatedDown).map(Cell::text).unwrap_or_default();
        let rating = Rating::parse(level.text(), reasons.split([',', ';']));
        rating.map_err(|message| self.findings.push(level.finding(&IMPOSSIBLE, message))).ok()
    }

    fn cell(&self, row: &'s Row, column: Column) -> Option<Cell<'s>> {
        Some(self.sheet.cell(row, self.columns.position(column)?))
    }

    fn filled(&self, row: &'s Row, column: Column) -> Option<Cell<'s>> {
        self.cell(row, column).filter(|cell| !is_missing(cell.text()))
    }
}

/// RevMan 5 exports a row for each comparison, outcome and subgroup, above its studies and with their sums.
#[derive(Default)]
struct RevMan<'s> {
    /// The name of the outcome that the rows are now under.
    outcome: Option<&'s str>,
    has_other_data: bool,
    seen: FxHashSet<[&'s str; 3]>,
}

impl<'s> RevMan<'s> {
    fn other_than_a_study(
        &mut self,
        table: &TableReader<'_, 's>,
        row: &'s Row,
        measure: EffectMeasure,
    ) -> Option<&'static str> {
        let text = |column| table.cell(row, column).map(Cell::text);
        let key = [
            text(Column::ComparisonNumber)?,
            text(Column::OutcomeNumber)?,
            text(Column::SubgroupNumber)?,
        ];
        let is_first = self.seen.insert(key);
        let data_type = text(Column::DataType)?;
        match key {
            [_, "0", _] => Some("it names a comparison"),
            [_, _, "0"] if is_first && !data_type.is_empty() => {
                self.outcome = text(Column::Study);
                let needs_counts =
                    studies::arm_columns(measure, ARMS[0]) == [Column::Events(ARMS[0])];
                self.has_other_data = data_type == if needs_counts { "CON" } else { "DIC" };
                Some("it sums up an outcome")
            }
            _ if self.has_other_data => {
                Some("its outcome has another kind of data than the measure needs")
            }
            _ if is_first && self.outcome.is_some() => Some("it sums up a subgroup"),
            _ => None,
        }
    }
}

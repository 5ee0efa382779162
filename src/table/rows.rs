//! Tells the rows of studies from totals, footnotes and the like, and sorts them by outcome.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::columns::{Arm, Column, UNUSED};
use super::locate::Table;
use super::numbers::is_missing;
use super::sheet::{Cell, Row};
use super::studies::{IMPOSSIBLE, MISSING, arm_columns};
use crate::diagnostic::Finding;
use crate::evidence::statistics::EffectMeasure;

/// The rows of studies, under their outcome's name, which is `fallback` for a row that has none.
/// Each other row is reported.
pub fn by_outcome<'s>(
    table: &Table<'s>,
    fallback: &'s str,
    measure: EffectMeasure,
    findings: &mut Vec<Finding>,
) -> Vec<(&'s str, Vec<&'s Row>)> {
    let mut outcomes: IndexMap<String, (&str, Vec<&Row>)> = IndexMap::new();
    let mut revman = RevMan::default();
    let has_outcomes = table.rows.iter().any(|row| table.filled(row, Column::Outcome).is_some());
    let narrowest = table.rows.iter().map(|row| row.cells.len()).min().unwrap_or(0);
    let first_footnote = first_footnote(table);
    for (index, row) in table.rows.iter().enumerate() {
        let other = revman
            .other_than_a_study(table, row, measure)
            .or_else(|| other_than_a_study(table, row));
        let other = if index >= first_footnote { Some("it is a footnote") } else { other };
        let empty_outcome = table.cell(row, Column::Outcome).filter(|cell| is_missing(cell.text()));
        if let Some(finding) = misshapen(table, row, narrowest) {
            findings.push(finding);
        } else if let Some(reason) = other {
            let message = format!("this row is not used, since {reason}");
            findings.push(table.sheet.finding(&UNUSED, row, message));
        } else if has_outcomes && let Some(cell) = empty_outcome {
            let finding = cell.finding(&MISSING, "the outcome is missing");
            findings.push(finding.help("repeat it in each of its rows"));
        } else {
            let in_table = table.filled(row, Column::Outcome).map(Cell::text).or(revman.outcome);
            let name = in_table.unwrap_or(fallback);
            outcomes.entry(name.to_lowercase()).or_insert((name, Vec::new())).1.push(row);
        }
    }
    outcomes.into_values().collect()
}

/// Whether `to-table` calls the row's result a synthesis or something else.
pub fn is_of_another_kind(table: &Table, row: &Row) -> bool {
    let kind = table.columns.position(Column::Kind).and_then(|position| row.cells.get(position));
    kind.is_some_and(|kind| kind == "synthesis" || kind == "other")
}

/// A delimiter that is not in quotes moves each cell after it into the next column.
fn misshapen(table: &Table, row: &Row, narrowest: usize) -> Option<Finding> {
    let Table { sheet, headings, .. } = table;
    if sheet.has_open_quote(row) {
        return Some(sheet.finding(
            &IMPOSSIBLE,
            row,
            "a quote is opened here, and takes in the rows below",
        ));
    }
    let (width, expected) = (row.cells.len(), headings.cells.len());
    let has_extra_text = row.cells.iter().skip(expected).any(|cell| !cell.is_empty());
    // Some programs end every row with a delimiter, and a workbook's cells cannot move.
    let fits = !has_extra_text && width <= expected.max(narrowest);
    if fits || sheet.text.sheet_name.is_some() {
        return None;
    }
    let message = format!("this row has {width} cells, but there are {expected} headings");
    let help = format!("put a cell that holds {:?} in double quotes", sheet.delimiter);
    Some(sheet.finding(&IMPOSSIBLE, row, message).help(help))
}

fn other_than_a_study<'s>(table: &Table<'s>, row: &'s Row) -> Option<&'static str> {
    const TOTALS: [&str; 7] =
        ["total", "totals", "subtotal", "grand total", "overall", "pooled", "sum"];
    let name = table.filled(row, Column::Study).map(Cell::text).unwrap_or_default().to_lowercase();
    let name = name.split(['(', ':']).next().unwrap_or_default().trim();
    let has_number = || row.cells.iter().any(|cell| cell.parse::<f64>().is_ok());
    if is_of_another_kind(table, row) {
        Some("its kind is not \"study\"")
    } else if row.cells == table.headings.cells {
        Some("it repeats the headings")
    } else if TOTALS.contains(&name) {
        Some("it is a total")
    } else if row.cells[0].starts_with(['#', '`']) && !has_number() {
        Some("it is a comment")
    } else {
        None
    }
}

/// The index from which all rows are footnotes. Those have one cell, and follow an empty row or
/// begin as `Source:` does. Otherwise they may be studies whose numbers are missing.
fn first_footnote(table: &Table) -> usize {
    let Table { sheet, rows, .. } = table;
    let has_several_cells = |row: &Row| row.cells.iter().filter(|it| !it.is_empty()).count() > 1;
    let Some(last_study) = rows.iter().rposition(has_several_cells) else { return rows.len() };
    let starts_footnotes = |&index: &usize| {
        let is_set_apart = sheet.line_of(&rows[index]) > sheet.line_of(&rows[index - 1]) + 1;
        is_set_apart || rows[index].cells.concat().contains(':')
    };
    (last_study + 1..rows.len()).find(starts_footnotes).unwrap_or(rows.len())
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
        table: &Table<'s>,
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
                    arm_columns(measure, Arm::Intervention) == [Column::Events(Arm::Intervention)];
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

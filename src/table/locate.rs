//! Finds the table in a file: its sheet, its delimiter and its row of headings.

use super::columns::Column;
use super::columns::Columns;
use super::file::UNREADABLE;
use super::numbers::is_missing;
use super::options::{Choices, MEASURES, TableOptions};
use super::sheet::{Cell, DELIMITERS, MOST_ROWS, Row, Sheet, Text};
use crate::diagnostic::Finding;
use crate::document::Span;
use crate::wording::{list, quote};

/// A sheet's rows under their headings.
pub struct Table<'s> {
    pub sheet: &'s Sheet<'s>,
    pub headings: &'s Row,
    pub rows: &'s [Row],
    pub columns: Columns,
}

impl<'s> Table<'s> {
    pub fn new(sheet: &'s Sheet<'s>, heading_row: usize, choices: &Choices) -> Self {
        let (headings, rows) = (&sheet.rows[heading_row], &sheet.rows[heading_row + 1..]);
        Self { sheet, headings, rows, columns: columns_of(headings, choices) }
    }

    /// `None` if there is no such column.
    pub fn cell(&self, row: &'s Row, column: Column) -> Option<Cell<'s>> {
        Some(self.sheet.cell(row, self.columns.position(column)?))
    }

    /// The cell, unless it is empty or says that its value is missing.
    pub fn filled(&self, row: &'s Row, column: Column) -> Option<Cell<'s>> {
        self.cell(row, column).filter(|cell| !is_missing(cell.text()))
    }
}

/// The sheet with the studies, and the index of its row of headings. A title may stand above those.
pub fn find_table<'t>(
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

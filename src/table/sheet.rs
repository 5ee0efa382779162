//! The cells of a CSV or TSV file or of a workbook's sheet, each with its place for a label.

use std::sync::Arc;

use unicode_normalization::UnicodeNormalization;

use crate::diagnostic::{Finding, FindingKind};
use crate::document::{Source, Span};

/// A spreadsheet takes a cell that starts with one of these for a formula.
pub const FORMULA_STARTS: [char; 4] = ['=', '+', '-', '@'];
pub const MOST_ROWS: usize = 200_000;
pub const DELIMITERS: [char; 4] = [',', ';', '\t', '|'];

/// The text of one table. A sheet of a workbook is written out as TSV, so that labels can show it.
pub struct Text {
    pub source: Arc<Source>,
    /// The name of a workbook's sheet.
    pub sheet_name: Option<String>,
    /// The line and column, from 0, of each cell that a workbook stores as a number, in order.
    pub typed_numbers: Vec<(usize, usize)>,
}

pub struct Sheet<'t> {
    pub text: &'t Text,
    pub delimiter: char,
    /// Those with anything in them.
    pub rows: Vec<Row>,
}

pub struct Row {
    span: Span,
    pub cells: Vec<String>,
}

/// One cell, which may be past the end of a short row.
#[derive(Clone, Copy)]
pub struct Cell<'s> {
    sheet: &'s Sheet<'s>,
    row: &'s Row,
    pub column: usize,
}

impl<'t> Sheet<'t> {
    /// Reads the first `most_rows` rows.
    pub fn split(text: &'t Text, delimiter: char, most_rows: usize) -> Self {
        let content = text.source.text.as_str();
        let mut reader = csv::ReaderBuilder::new()
            .delimiter(delimiter as u8)
            .has_headers(false)
            .flexible(true)
            .from_reader(content.as_bytes());
        let (mut record, mut rows, mut start) = (csv::StringRecord::new(), Vec::new(), 0);
        // Reading valid UTF-8 from memory, in records of any length, cannot fail.
        while rows.len() < most_rows && reader.read_record(&mut record).unwrap_or(false) {
            let end = reader.position().byte() as usize;
            let written = content.get(start..end).unwrap_or_default();
            let first = end - written.trim_start_matches(['\r', '\n']).len();
            let span = Span::new(first, first + written.trim_matches(['\r', '\n']).len());
            let cells: Vec<String> = record.iter().map(clean).collect();
            if cells.iter().any(|cell| !cell.is_empty()) {
                rows.push(Row { span, cells });
            }
            start = end;
        }
        Self { text, delimiter, rows }
    }

    pub fn cell<'s>(&'s self, row: &'s Row, column: usize) -> Cell<'s> {
        Cell { sheet: self, row, column }
    }

    pub fn finding(&self, kind: &FindingKind, row: &Row, message: impl Into<String>) -> Finding {
        Finding::in_text(kind, &self.text.source, row.span, message)
    }

    /// From 1.
    pub fn line_of(&self, row: &Row) -> usize {
        self.text.source.position(row.span.start).line
    }

    /// Whether a quote is left open in the row, which then swallows the rows below it.
    pub fn has_open_quote(&self, row: &Row) -> bool {
        let written = &self.text.source.text[row.span.range()];
        let looks_like_a_row =
            |line: &&str| line.matches(self.delimiter).count() + 1 >= row.cells.len().max(3);
        let is_unclosed = written.contains('\n') && written.matches('"').count() % 2 == 1;
        is_unclosed || written.lines().filter(looks_like_a_row).count() > 1
    }
}

/// One line with single spaces, and without the apostrophe that keeps a formula text.
fn clean(cell: &str) -> String {
    let is_invisible = |c: char| matches!(c, '\u{FEFF}' | '\u{200B}');
    let words = cell.split(|c: char| c.is_whitespace() || c.is_control() || is_invisible(c));
    let line = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
    // A Mac may write a letter and its accent as two characters.
    let line = if line.is_ascii() { line } else { line.nfc().collect() };
    // A quote after a space, as in `a, "b"`, is not CSV's own.
    let line = match line.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(inner) if cell.starts_with(' ') => inner.trim().to_owned(),
        _ => line,
    };
    match line.strip_prefix('\'') {
        Some(rest) if rest.starts_with(FORMULA_STARTS) => rest.to_owned(),
        _ => line,
    }
}

impl<'s> Cell<'s> {
    pub fn text(self) -> &'s str {
        self.row.cells.get(self.column).map_or("", String::as_str)
    }

    /// Whether a workbook stores it as a number, so that its point is surely a decimal point.
    pub fn is_typed_number(self) -> bool {
        let typed = &self.sheet.text.typed_numbers;
        !typed.is_empty()
            && typed.binary_search(&(self.sheet.line_of(self.row) - 1, self.column)).is_ok()
    }

    pub fn finding(self, kind: &FindingKind, message: impl Into<String>) -> Finding {
        let finding = Finding::in_text(kind, &self.sheet.text.source, self.span(), message);
        finding.label(format!("cell {}", self.address()))
    }

    /// As a spreadsheet names it: `C5`.
    pub fn address(self) -> String {
        let mut letters = String::new();
        let mut rest = self.column + 1;
        while rest > 0 {
            letters.insert(0, char::from(b'A' + ((rest - 1) % 26) as u8));
            rest = (rest - 1) / 26;
        }
        format!("{letters}{}", self.sheet.line_of(self.row))
    }

    fn span(self) -> Span {
        let mut is_quoted = false;
        let mut fields = self.sheet.text.source.text[self.row.span.range()].split(|c| {
            is_quoted ^= c == '"';
            c == self.sheet.delimiter && !is_quoted
        });
        let before: usize = fields.by_ref().take(self.column).map(|field| field.len() + 1).sum();
        let start = (self.row.span.start as usize + before).min(self.row.span.end as usize);
        Span::new(start, start + fields.next().map_or(0, str::len))
    }
}

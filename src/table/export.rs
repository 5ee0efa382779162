//! Writes the table of results as CSV.

use super::file;
use super::results::{HEADINGS, ResultRow, Value};
use super::sheet::{FORMULA_STARTS, Sheet};

pub fn to_csv(rows: &[ResultRow]) -> String {
    csv_of(&HEADINGS, rows)
}

/// Excel reads UTF-8 only after a byte-order mark, so one is written if the text needs it.
pub fn csv_of(headings: &[&str], rows: &[impl AsRef<[Value]>]) -> String {
    let mut writer = csv::WriterBuilder::new().flexible(true).from_writer(Vec::new());
    // Writing to memory cannot fail.
    let _ = writer.write_record(headings);
    for row in rows {
        let _ = writer.write_record(row.as_ref().iter().map(cell));
    }
    let text = String::from_utf8(writer.into_inner().unwrap_or_default()).unwrap_or_default();
    if text.is_ascii() { text } else { format!("\u{FEFF}{text}") }
}

fn cell(value: &Value) -> String {
    match value {
        Value::Empty => String::new(),
        Value::Number(digits) => digits.clone(),
        Value::Text(text) => {
            let text = text.replace(crate::diagnostic::text::is_unsafe, " ");
            if text.trim_start().starts_with(FORMULA_STARTS) { format!("'{text}") } else { text }
        }
    }
}

/// Whether a file is a table that we wrote, as CSV or XLSX, so that a later one may replace it.
pub fn is_table_of_results(bytes: Vec<u8>) -> bool {
    let texts = file::read("", bytes, &mut Vec::new());
    let [text] = &texts[..] else { return false };
    let delimiter = if text.sheet_name.is_some() { '\t' } else { ',' };
    Sheet::split(text, delimiter, 1).rows.first().is_some_and(|row| row.cells == HEADINGS)
}

//! Reads and writes Excel's XLSX.

use std::io::{self, Cursor, Read};
use std::sync::Arc;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx, XlsxError};
use rust_xlsxwriter::{Format, Workbook};

use super::results::{HEADINGS, ResultRow, Value};
use super::sheet::{MOST_ROWS, Text};
use crate::document::{MAX_BYTES, Source};

const MOST_COLUMNS: usize = 1_000;

/// Each visible sheet, as TSV with a line for each row.
pub(super) fn sheets(name: &str, bytes: &[u8]) -> Result<Vec<Text>, String> {
    let unreadable = |error: &dyn std::fmt::Display| {
        format!("this cannot be read as an XLSX workbook ({error}); save the table as XLSX or CSV")
    };
    if !unpacks_within_limit(bytes).map_err(|error| unreadable(&error))? {
        return Err(format!("the workbook unpacks to more than {} MiB", MAX_BYTES >> 20));
    }
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(|error| unreadable(&error))?;
    let mut texts = Vec::new();
    for sheet in workbook.sheets_metadata().to_vec() {
        if sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible {
            let cells = cells(&mut workbook, &sheet.name).map_err(|error| unreadable(&error))?;
            texts.push(as_text(name, sheet.name, cells)?);
        }
    }
    Ok(texts)
}

/// The sizes that an archive states may be false, so this unpacks it.
fn unpacks_within_limit(bytes: &[u8]) -> zip::result::ZipResult<bool> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes))?;
    let mut room = MAX_BYTES as u64 + 1;
    for index in 0..archive.len() {
        room -= io::copy(&mut archive.by_index(index)?.take(room), &mut io::sink())?;
    }
    Ok(room > 0)
}

/// A filter hides rows. calamine does not say which, and reads them all.
pub(super) fn has_hidden_rows(bytes: &[u8]) -> bool {
    let Ok(mut archive) = zip::ZipArchive::new(Cursor::new(bytes)) else { return false };
    (0..archive.len()).any(|index| {
        let mut text = String::new();
        let Ok(part) = archive.by_index(index) else { return false };
        let _ = part.take(MAX_BYTES as u64).read_to_string(&mut text);
        let mut row_tags = text.split("<row ").skip(1).filter_map(|rest| rest.split('>').next());
        row_tags.any(|tag| tag.contains("hidden=\"1\"") || tag.contains("hidden=\"true\""))
    })
}

struct StoredCell {
    /// The row and the column, from 0.
    position: (usize, usize),
    text: String,
    is_number: bool,
}

fn cells(workbook: &mut Xlsx<Cursor<&[u8]>>, sheet: &str) -> Result<Vec<StoredCell>, XlsxError> {
    let mut reader = workbook.worksheet_cells_reader(sheet)?;
    let (mut cells, mut bytes) = (Vec::new(), 0);
    while let Some(cell) = reader.next_cell()? {
        let (text, is_number) = match cell.get_value() {
            DataRef::Empty => continue,
            DataRef::Int(number) => (number.to_string(), true),
            DataRef::Float(number) => (as_excel_shows_it(*number), true),
            // Excel turns a typed 3/12 into a date, whose serial number is no count.
            DataRef::DateTime(date) => {
                let (year, month, day, ..) = date.to_ymd_hms_milli();
                (format!("{year}-{month:02}-{day:02}"), false)
            }
            other => (calamine::Data::from(other.clone()).to_string(), false),
        };
        // One long text can be shared by any number of cells.
        bytes += text.len();
        if bytes > MAX_BYTES {
            return Err(XlsxError::Unexpected("its cells hold too much text"));
        }
        let (row, column) = cell.get_position();
        cells.push(StoredCell { position: (row as usize, column as usize), text, is_number });
    }
    cells.sort_by_key(|cell| cell.position);
    cells.dedup_by_key(|cell| cell.position);
    Ok(cells)
}

/// Excel keeps 15 significant digits, which hides the error of a sum such as 0.1 + 0.2.
fn as_excel_shows_it(number: f64) -> String {
    format!("{number:.14e}").parse().unwrap_or(number).to_string()
}

fn as_text(file: &str, sheet_name: String, cells: Vec<StoredCell>) -> Result<Text, String> {
    let (mut text, mut typed_numbers) = (String::new(), Vec::new());
    let (mut row, mut column) = (0, 0);
    for StoredCell { position, text: content, is_number } in cells {
        if position.0 >= MOST_ROWS || position.1 >= MOST_COLUMNS || text.len() > MAX_BYTES {
            return Err(format!("a sheet may have {MOST_ROWS} rows and {MOST_COLUMNS} columns"));
        }
        if position.0 > row {
            text += &"\n".repeat(position.0 - row);
            column = 0;
        }
        text += &"\t".repeat(position.1 - column);
        (row, column) = position;
        let content = content.replace(char::is_control, " ");
        if content.contains('"') {
            text.extend(["\"", &content.replace('"', "\"\""), "\""]);
        } else {
            text += &content;
        }
        if is_number {
            typed_numbers.push(position);
        }
    }
    let source = Arc::new(Source::new(file, text + "\n"));
    Ok(Text { source, sheet_name: Some(sheet_name), typed_numbers })
}

/// Numbers are stored as numbers, and shown with the digits that they were written with.
pub fn to_xlsx(rows: &[ResultRow]) -> Result<Vec<u8>, String> {
    write(rows).map_err(|error| error.to_string())
}

fn write(rows: &[ResultRow]) -> Result<Vec<u8>, rust_xlsxwriter::XlsxError> {
    const LONGEST_TEXT: usize = 32_767;
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet().set_name("Results")?;
    sheet.write_row_with_format(0, 0, HEADINGS, &Format::new().set_bold())?;
    sheet.set_freeze_panes(1, 0)?;
    for (line, row) in (1..).zip(rows) {
        for (column, value) in (0..).zip(row.as_ref()) {
            match value {
                Value::Empty => continue,
                Value::Number(digits) => {
                    let format = Format::new().set_num_format(number_format(digits));
                    match digits.parse::<f64>() {
                        Ok(number) if number.is_finite() => {
                            sheet.write_number_with_format(line, column, number, &format)?
                        }
                        _ => sheet.write_string(line, column, digits)?,
                    }
                }
                Value::Text(text) if text.chars().count() > LONGEST_TEXT => {
                    let start: String = text.chars().take(LONGEST_TEXT - 1).collect();
                    sheet.write_string(line, column, start + "…")?
                }
                Value::Text(text) => sheet.write_string(line, column, text)?,
            };
        }
    }
    sheet.set_autofit_max_width(300).autofit();
    workbook.save_to_buffer()
}

/// Such as `0.000` for 0.050.
fn number_format(digits: &str) -> String {
    let (mantissa, exponent) = match digits.split_once(['e', 'E']) {
        Some((mantissa, _)) => (mantissa, "E+00"),
        None => (digits, ""),
    };
    match mantissa.split_once('.') {
        Some((_, places)) => format!("0.{}{exponent}", "0".repeat(places.len().min(30))),
        None => format!("0{exponent}"),
    }
}

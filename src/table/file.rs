//! A file's bytes as the text of its tables.

use std::sync::Arc;

use super::sheet::Text;
use crate::diagnostic::{Finding, declare_findings};
use crate::document::{self, MAX_BYTES, Source, Span};

declare_findings! {
    /// The file cannot be read as a table.
    ///
    /// `from-table` reads CSV, TSV and XLSX. Save an older Excel file (`.xls`) or an OpenDocument
    /// file (`.ods`) as one of those. A workbook with several tables needs the name of its sheet.
    UNREADABLE = "table/unreadable", Error {}

    /// A workbook has hidden rows, as a filter leaves them.
    ///
    /// They are read like the others. Delete those that are not to count.
    HIDDEN_ROWS = "table/hidden-rows", Warning {}

    /// The table is not in UTF-8 or UTF-16, so its letters with accents were guessed.
    ///
    /// They are read as Windows-1252, which Excel writes in Western Europe and the Americas.
    /// The numbers are not affected. Check the names, or save the table as "CSV UTF-8".
    GUESSED_ENCODING = "table/encoding", Warning {}
}

/// The tables in a file: one, or one for each sheet of a workbook.
pub fn read(name: &str, bytes: Vec<u8>, findings: &mut Vec<Finding>) -> Vec<Text> {
    let mut refuse = |message: String| {
        let source = Arc::new(Source::new(name, ""));
        findings.push(Finding::in_text(&UNREADABLE, &source, Span::default(), message));
        Vec::new()
    };
    if bytes.len() > MAX_BYTES {
        return refuse(format!("the file is larger than {} MiB", MAX_BYTES >> 20));
    }
    if bytes.starts_with(b"PK\x03\x04") {
        #[cfg(feature = "xlsx")]
        {
            let texts = super::workbook::sheets(name, &bytes).unwrap_or_else(refuse);
            if let Some(text) = texts.first()
                && super::workbook::has_hidden_rows(&bytes)
            {
                let message = "the workbook has hidden rows, and they are read like the others";
                let finding =
                    Finding::in_text(&HIDDEN_ROWS, &text.source, Span::default(), message);
                findings.push(finding.help("delete the rows that are not to count"));
            }
            return texts;
        }
        #[cfg(not(feature = "xlsx"))]
        return refuse("this build cannot read a workbook; save the table as CSV".to_owned());
    }
    let is_utf8 = document::sniff(&bytes).0 == encoding_rs::UTF_8;
    let is_empty = bytes.is_empty();
    let (text, fault) = document::decode(bytes);
    if !is_empty && fault.is_some() && text.is_empty() || text.trim_end_matches('\0').contains('\0')
    {
        return refuse(
            "this has bytes that are no text; save the table as CSV, TSV or XLSX".to_owned(),
        );
    }
    // Old Macs end lines with CR alone, and DOS ends a file with Ctrl-Z.
    let text = if text.contains('\n') { text } else { text.replace('\r', "\n") };
    let source = Arc::new(Source::new(name, text.trim_end_matches(['\u{1A}', '\0'])));
    if let Some(fault) = fault
        && is_utf8
    {
        let message =
            "the table is not in UTF-8, so letters such as this were read as Windows-1252";
        let finding = Finding::in_text(&GUESSED_ENCODING, &source, fault.span, message);
        findings.push(finding.help("check the names, or save the table as \"CSV UTF-8\""));
    }
    vec![Text { source, sheet_name: None, typed_numbers: Vec::new() }]
}

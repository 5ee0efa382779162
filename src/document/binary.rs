//! Names files that are not text at all.

use memchr::memmem;

use super::{Fault, Span};

const COPY_OUT: &str = "copy the resource into a plain text editor, and save it as a .json file";
pub(super) const CONVERT_TABLE: &str =
    "if it has one study in each row, `ebm-validate from-table` makes FHIR of it";
const SAVE_AS_TABLE: &str = "copy a resource into a plain text editor, and save it as a .json file; \
    save a table of studies as CSV or XLSX, and `ebm-validate from-table` makes FHIR of it";
const EXPORT_ROWS: &str =
    "export the studies as CSV, one in each row, and `ebm-validate from-table` makes FHIR of them";
const UNPACK: &str = "unpack it, and validate the files that it holds";
const NAME_ANOTHER: &str = "name a file that holds a resource, in JSON or XML";

pub(super) const ZIP_SIGNATURES: [&[u8]; 2] = [b"PK\x03\x04", b"PK\x05\x06"];

/// The first bytes of a format, its name, and what to do with it.
const SIGNATURES: [(&[u8], &str, &str); 12] = [
    (b"%PDF-", "a PDF", COPY_OUT),
    (b"\xD0\xCF\x11\xE0", "a Word or Excel file", SAVE_AS_TABLE),
    (b"\x89PNG", "a PNG image", NAME_ANOTHER),
    (b"\xFF\xD8\xFF", "a JPEG image", NAME_ANOTHER),
    (b"GIF8", "a GIF image", NAME_ANOTHER),
    (b"SQLite format 3\0", "an SQLite database", EXPORT_ROWS),
    (b"\0\x05\x16\x07", "a file of macOS's own notes on another file", NAME_ANOTHER),
    (b"7z\xBC\xAF\x27\x1C", "a 7-Zip archive", UNPACK),
    (b"Rar!\x1A\x07", "a RAR archive", UNPACK),
    (b"\xFD7zXZ\0", "compressed with xz", UNPACK),
    (b"\x28\xB5\x2F\xFD", "compressed with Zstandard", UNPACK),
    (b"BZh9", "compressed with bzip2", UNPACK),
];

/// A file that only one kind of office document holds. Each of them is a zip archive.
const OFFICE_PARTS: [(&str, &str, &str); 4] = [
    ("word/document.xml", "a Word document", COPY_OUT),
    ("xl/workbook.xml", "an Excel workbook", CONVERT_TABLE),
    ("ppt/presentation.xml", "a PowerPoint presentation", COPY_OUT),
    ("META-INF/manifest.xml", "an OpenDocument file", SAVE_AS_TABLE),
];

pub(super) fn identify(bytes: &[u8]) -> Option<Fault> {
    if ZIP_SIGNATURES.iter().any(|signature| bytes.starts_with(signature)) {
        let office = office_document(|part| memmem::rfind(bytes, part.as_bytes()).is_some());
        return Some(office.unwrap_or_else(|| fault("a zip archive", UNPACK)));
    }
    let (_, name, help) = SIGNATURES.iter().find(|(start, ..)| bytes.starts_with(start))?;
    Some(fault(name, help))
}

/// Tells an office document from other zip archives, by the files that it `holds`.
pub(super) fn office_document(holds: impl Fn(&str) -> bool) -> Option<Fault> {
    let (_, name, help) = OFFICE_PARTS.iter().find(|(part, ..)| holds(part))?;
    Some(fault(name, help))
}

fn fault(name: &str, help: &str) -> Fault {
    Fault::syntax(Span::default(), format!("the file is {name}, not JSON or XML")).with_help(help)
}

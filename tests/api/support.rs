//! Small resources, and ways to pack them.

use std::io::{Cursor, Write};

use ebm_validate::{Report, Validator};
use flate2::Compression;
use flate2::write::GzEncoder;

pub const VALID: &str = r#"{"resourceType": "Patient", "active": true}"#;
pub const QUOTED: &str = r#"{"resourceType": "Patient", "active": "true"}"#;
pub const NOT_FHIR: &str = r#"{"compilerOptions": {}}"#;
pub const REFERRING: &str =
    r#"{"resourceType": "Patient", "managingOrganization": {"reference": "Organization/a"}}"#;
pub const CLINIC: &str = r#"{"resourceType": "Organization", "id": "a", "name": "Clinic"}"#;

pub fn validator() -> Validator {
    Validator::builder().build().unwrap()
}

pub fn rules(report: &Report) -> Vec<&str> {
    report.issues.iter().map(|issue| issue.rule.as_str()).collect()
}

pub fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

pub fn zip(files: &[(&str, &str)]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in files {
        writer.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        writer.write_all(text.as_bytes()).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

pub fn utf16(text: &str) -> Vec<u8> {
    "\u{FEFF}".encode_utf16().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect()
}

//! Turns bytes, as editors and shells save them, into text.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::{Fault, Span, binary};

const SAVE_AS_UTF8: &str = "save the file as UTF-8 (in PowerShell: Out-File -Encoding utf8)";

/// Decodes as much as can be read, and says what was not UTF-8.
pub fn decode(mut bytes: Vec<u8>) -> (String, Option<Fault>) {
    let starts_as_resource = matches!(bytes.first(), Some(b'{' | b'<'));
    if !starts_as_resource && let Some(fault) = binary::identify(&bytes) {
        return (String::new(), Some(fault));
    }
    if matches!(bytes[..], [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..]) {
        let fault = Fault::syntax(Span::default(), "the file is UTF-32, but FHIR requires UTF-8");
        return (String::new(), Some(fault.with_help(SAVE_AS_UTF8)));
    }
    let (encoding, mark_length) = sniff(&bytes);
    bytes.drain(..mark_length);
    if encoding != UTF_8 {
        return from_utf16(encoding, &bytes);
    }
    match String::from_utf8(bytes) {
        Ok(text) => (text, None),
        Err(error) => from_legacy(error.as_bytes(), error.utf8_error().valid_up_to()),
    }
}

/// The encoding that a file's first bytes show, and the length of its byte-order mark.
pub fn sniff(start: &[u8]) -> (&'static Encoding, usize) {
    Encoding::for_bom(start).unwrap_or(match start {
        [1..=0x7F, 0, _, 0, ..] => (UTF_16LE, 0),
        [0, 1..=0x7F, 0, _, ..] => (UTF_16BE, 0),
        _ => (UTF_8, 0),
    })
}

pub fn utf16_warning() -> Fault {
    Fault::tolerated(Span::default(), "the file is UTF-16, but FHIR requires UTF-8")
        .with_help(SAVE_AS_UTF8)
}

fn from_utf16(encoding: &'static Encoding, bytes: &[u8]) -> (String, Option<Fault>) {
    let (text, is_damaged) = encoding.decode_without_bom_handling(bytes);
    let damage = || {
        Fault::syntax(
            Span::default(),
            "the file is UTF-16 with broken characters; FHIR requires UTF-8",
        )
    };
    (
        text.into_owned(),
        Some(if is_damaged { damage().with_help(SAVE_AS_UTF8) } else { utf16_warning() }),
    )
}

/// Reads each stray byte as Windows-1252, so that the rest of the file can still be checked.
fn from_legacy(bytes: &[u8], first_stray: usize) -> (String, Option<Fault>) {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    let span = Span::of_char(&text, first_stray);
    let message = format!(
        "byte 0x{:02X} is not UTF-8; the file may be in Windows-1252, where it is \"{}\"",
        bytes[first_stray],
        &text[span.range()]
    );
    (text, Some(Fault::syntax(span, message).with_help(SAVE_AS_UTF8)))
}

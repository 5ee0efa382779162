//! What an XML file says about itself, outside its elements.

use encoding_rs::{Encoding, UTF_8};
use xmlparser::{Token, Tokenizer};

use super::reader::span_of;
use crate::document::{Edit, Fault, Span};

/// A declared encoding other than UTF-8, which other programs would believe.
pub fn other_encoding(xml: &str) -> Option<Fault> {
    let Token::Declaration { encoding: Some(name), .. } = Tokenizer::from(xml).next()?.ok()? else {
        return None;
    };
    (!name.eq_ignore_ascii_case("UTF-8")).then(|| {
        let message = format!("the XML declares the encoding {name}, but FHIR requires UTF-8");
        Fault::tolerated(span_of(name), message)
            .with_help("write encoding=\"UTF-8\", and save the file as UTF-8")
    })
}

/// Declares UTF-8, if the file means the same in both encodings. Text does not show how it is
/// stored, so a declaration of UTF-16 may be true, and is left.
pub fn repair(xml: &str, fault: Span) -> Option<Edit> {
    if other_encoding(xml)?.span != fault {
        return None;
    }
    let declared = Encoding::for_label(xml[fault.range()].as_bytes())?;
    let reads_alike = declared == UTF_8 || declared.is_ascii_compatible() && xml.is_ascii();
    reads_alike.then(|| Edit::replace(fault, "UTF-8"))
}

pub fn processing_instructions(xml: &str) -> Vec<Span> {
    // Most files have `<?` in their declaration at most, and need no second reading.
    if !xml.strip_prefix("<?xml ").unwrap_or(xml).contains("<?") {
        return Vec::new();
    }
    let instruction = |token| match token {
        Token::ProcessingInstruction { span, .. } => Some(span_of(span)),
        _ => None,
    };
    Tokenizer::from(xml).map_while(Result::ok).filter_map(instruction).collect()
}

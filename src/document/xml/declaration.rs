//! What an XML file says about itself, outside its elements.

use encoding_rs::{Encoding, UTF_8};
use xmlparser::{StrSpan, Token, Tokenizer};

use super::hints::unknown_version;
use super::reader::span_of;
use crate::document::{Edit, Fault, Span};

const VERSIONS: [&str; 2] = ["1.0", "1.1"];

/// The version, and the encoding if there is one.
fn declared(xml: &str) -> Option<(StrSpan<'_>, Option<StrSpan<'_>>)> {
    match Tokenizer::from(xml).next()? {
        Ok(Token::Declaration { version, encoding, .. }) => Some((version, encoding)),
        _ => None,
    }
}

/// A version or an encoding that other programs would refuse, or believe.
pub fn faults(xml: &str) -> Vec<Fault> {
    let Some((version, encoding)) = declared(xml) else { return Vec::new() };
    let mut faults = Vec::new();
    if !VERSIONS.contains(&version.as_str()) {
        faults.push(unknown_version(span_of(version)));
    }
    if let Some(name) = encoding.filter(|name| !name.eq_ignore_ascii_case("UTF-8")) {
        let message = format!("the XML declares the encoding {name}, but FHIR requires UTF-8");
        let help = "write encoding=\"UTF-8\", and save the file as UTF-8";
        faults.push(Fault::syntax(span_of(name), message).with_help(help));
    }
    faults
}

/// Mends the declaration, if the file then means the same. Text does not show how it is stored, so
/// a declaration of UTF-16 may be true, and is left.
pub fn repair(xml: &str, fault: Span) -> Option<Edit> {
    let (version, encoding) = declared(xml)?;
    if fault == span_of(version) {
        return Some(Edit::replace(fault, VERSIONS[0]));
    }
    let name = encoding.filter(|&name| fault == span_of(name))?;
    let encoding = Encoding::for_label(name.as_bytes())?;
    let reads_alike = encoding == UTF_8 || encoding.is_ascii_compatible() && xml.is_ascii();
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

//! Bytes to one tree with byte spans and exact number text, whatever the format; and the one way
//! to edit that text, or to write new text.

pub mod archive;
mod binary;
mod edit;
mod encoding;
mod fault;
mod json;
pub mod lexer;
mod other_formats;
mod path;
mod repair;
mod resemblance;
mod source;
mod tree;
pub mod xhtml;
mod xml;

use std::sync::Arc;

pub use edit::{Draft, Edit, Irregular, Notation, RESOURCE_TYPE, Rewritten, ValueKind, apply};
pub use encoding::{decode, sniff, utf16_warning};
pub use fault::{Fault, FaultKind, MAX_BYTES, MAX_DEPTH, MAX_NODES};
pub use json::value::Json;
pub use path::{ElementPath, Step};
pub use resemblance::{is_typed_object, may_be_fhir};
pub use source::{Source, Span};
pub use tree::{Document, Format, Kind, Namespace, Raw};
pub use xml::escapes::unescape as unescape_xml;

use self::tree::Builder;

impl Document {
    /// Parses JSON or XML, told apart by the first character.
    pub fn parse(source: Arc<Source>) -> Result<Self, Fault> {
        let text = source.text.as_str();
        if text.len() > MAX_BYTES {
            return Err(Fault::too_large(MAX_BYTES));
        }
        let mut builder = Builder::new(text);
        let outcome = if text.trim_start().starts_with('<') {
            other_formats::downloaded_page(text).map_or_else(|| xml::parse(&mut builder), Err)
        } else {
            json::parse(&mut builder)
        };
        match outcome {
            Ok(()) => Ok(Self::new(builder.finish(), source)),
            Err(fault) if fault.kind == FaultKind::Limit => Err(fault),
            Err(fault) => Err(other_formats::identify(text).unwrap_or(fault)),
        }
    }

    /// Where XML has processing instructions. JSON has none.
    pub fn instructions(&self) -> Vec<Span> {
        match self.format() {
            Format::Json => Vec::new(),
            Format::Xml => xml::declaration::processing_instructions(&self.source().text),
        }
    }

    /// The faults that did not stop the parser.
    pub fn notes(&self) -> impl Iterator<Item = Fault> {
        let faults = match self.format() {
            Format::Json => Vec::new(),
            Format::Xml => xml::declaration::faults(&self.source().text),
        };
        faults.into_iter()
    }
}

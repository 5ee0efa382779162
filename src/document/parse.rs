//! Chooses the parser for a text.

use std::sync::Arc;

use super::tree::Builder;
use super::{Document, Fault, FaultKind, Format, MAX_BYTES, Source, Span, foreign, json, xml};

impl Document {
    /// Parses JSON or XML, told apart by the first character.
    pub fn parse(source: Arc<Source>) -> Result<Self, Fault> {
        let text = source.text.as_str();
        if text.len() > MAX_BYTES {
            return Err(Fault::too_large(MAX_BYTES));
        }
        let mut builder = Builder::new(text);
        let outcome = if text.trim_start().starts_with('<') {
            foreign::downloaded_page(text).map_or_else(|| xml::parse(&mut builder), Err)
        } else {
            json::parse(&mut builder)
        };
        match outcome {
            Ok(()) => Ok(Self::new(builder.finish(), source)),
            Err(fault) if fault.kind == FaultKind::Limit => Err(fault),
            Err(fault) => Err(foreign::identify(text).unwrap_or(fault)),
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

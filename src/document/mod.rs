//! Bytes to one tree with byte spans and exact number text, whatever the format.

mod encoding;
mod json;
mod json_hints;
mod source;
mod tree;
pub mod xhtml;
mod xml;
mod xml_reader;

pub use encoding::{decode, sniff, utf16_warning};
pub use source::{Source, Span};
pub use tree::{Document, Format, Kind, Raw};
pub use xml_reader::{Namespace, unescape as unescape_xml};

/// The deepest nesting of JSON values or XML elements that is read.
pub const MAX_DEPTH: usize = 256;

/// The largest file that is read. It keeps every offset within a `u32`.
pub const MAX_BYTES: usize = 256 << 20;

/// The most values, elements and attributes in one resource. It bounds the memory of its tree.
pub const MAX_NODES: usize = 10_000_000;

/// Why some bytes are not a well-formed document.
#[derive(Debug, Clone)]
pub struct Fault {
    pub kind: FaultKind,
    pub span: Span,
    pub message: String,
    pub help: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FaultKind {
    Syntax,
    Limit,
    /// Readable without loss, but not as FHIR prescribes.
    Tolerated,
}

impl Fault {
    fn syntax(span: Span, message: impl Into<String>) -> Self {
        Self { kind: FaultKind::Syntax, span, message: message.into(), help: None }
    }

    fn too_deep(span: Span) -> Self {
        let message = format!("nesting is deeper than the limit of {MAX_DEPTH} levels");
        Self { kind: FaultKind::Limit, ..Self::syntax(span, message) }
    }

    pub fn too_large(limit: usize) -> Self {
        Self::too_much(format!("the resource is larger than the limit of {} MiB", limit >> 20))
    }

    fn too_many_nodes() -> Self {
        Self::too_much(format!("the resource has more than the limit of {MAX_NODES} values"))
    }

    fn too_much(message: String) -> Self {
        Self { kind: FaultKind::Limit, ..Self::syntax(Span::default(), message) }
            .with_help("split it into several files, or into NDJSON with one resource on each line")
    }

    /// For compressed data that cannot be unpacked.
    pub fn damaged(cause: &std::io::Error) -> Self {
        Self::syntax(Span::default(), format!("the compressed data is damaged or cut off: {cause}"))
    }

    fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }
}

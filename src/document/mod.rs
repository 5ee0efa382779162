//! Bytes to one tree with byte spans and exact number text, whatever the format.

pub mod archive;
mod binary;
mod edit;
mod encoding;
mod fault;
mod foreign;
mod json;
pub mod lexer;
mod limits;
mod namespace;
mod parse;
mod path;
mod repair;
mod resemblance;
mod source;
mod tree;
pub mod xhtml;
mod xml;

pub use edit::{Draft, Edit, Irregular, Notation, RESOURCE_TYPE, Rewritten, ValueKind, apply};
pub use encoding::{decode, sniff, utf16_warning};
pub use fault::{Fault, FaultKind};
pub use json::value::Json;
pub use limits::{MAX_BYTES, MAX_DEPTH, MAX_NODES};
pub use namespace::Namespace;
pub use path::{ElementPath, Step};
pub use resemblance::{is_typed_object, may_be_fhir};
pub use source::{Source, Span};
pub use tree::{Document, Format, Kind, Raw};
pub use xml::escapes::unescape as unescape_xml;

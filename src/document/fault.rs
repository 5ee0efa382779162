//! Why some bytes are not a well-formed document, and the limits on how much is read.

use std::fmt::Display;

use super::Span;

/// The deepest nesting of JSON values or XML elements that is read.
pub const MAX_DEPTH: usize = 256;

/// The largest file that is read. It keeps every offset within a `u32`.
pub const MAX_BYTES: usize = 256 << 20;

/// The most values, elements and attributes in one resource. It bounds the memory of its tree.
pub const MAX_NODES: usize = 10_000_000;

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
    pub fn syntax(span: Span, message: impl Into<String>) -> Self {
        Self { kind: FaultKind::Syntax, span, message: message.into(), help: None }
    }

    pub(super) fn tolerated(span: Span, message: impl Into<String>) -> Self {
        Self { kind: FaultKind::Tolerated, ..Self::syntax(span, message) }
    }

    pub(super) fn limit(span: Span, message: String) -> Self {
        Self { kind: FaultKind::Limit, ..Self::syntax(span, message) }
    }

    pub(super) fn too_deep(span: Span) -> Self {
        Self::limit(span, format!("nesting is deeper than the limit of {MAX_DEPTH} levels"))
    }

    pub fn too_large(limit: usize) -> Self {
        Self::too_much(format!("the resource is larger than the limit of {} MiB", limit >> 20))
    }

    pub(super) fn too_many_nodes() -> Self {
        Self::too_much(format!("the resource has more than the limit of {MAX_NODES} values"))
    }

    fn too_much(message: String) -> Self {
        Self::limit(Span::default(), message)
            .with_help("split it into several files, or into NDJSON with one resource on each line")
    }

    /// For compressed data that cannot be unpacked.
    pub fn damaged(cause: &impl Display) -> Self {
        Self::syntax(Span::default(), format!("the compressed data is damaged or cut off: {cause}"))
    }

    pub fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }
}

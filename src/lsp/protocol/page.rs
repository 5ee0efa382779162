//! An open document, as the client names it and counts in it.

use std::path::Path;

use lsp_types::{Location, Uri};

use super::positions::{Encoding, Positions};
use super::uri;
use crate::document::{Source, Span};
use crate::lsp::workspace::Subject;

pub struct Page<'w> {
    pub subject: Subject<'w>,
    pub uri: Uri,
    pub positions: Positions<'w>,
    encoding: Encoding,
}

impl<'w> Page<'w> {
    pub fn new(subject: Subject<'w>, uri: Uri, encoding: Encoding) -> Self {
        Self { subject, uri, positions: Positions::of(subject.document, encoding), encoding }
    }

    /// A place in another file or, without one, in this document.
    pub fn location(&self, other_file: Option<&Source>, span: Span) -> Option<Location> {
        Some(match other_file {
            None => Location::new(self.uri.clone(), self.positions.range(span)),
            Some(source) => Location::new(
                uri::from_path(Path::new(&source.name))?,
                Positions::new(source, self.encoding).range(span),
            ),
        })
    }
}

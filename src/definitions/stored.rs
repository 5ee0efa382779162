//! A user's definition, as its file holds it.

use std::sync::Arc;

use crate::document::{Document, Raw};

#[derive(Debug, Clone)]
pub struct Stored {
    document: Arc<Document>,
    index: u32,
}

impl Stored {
    /// The resource at this node of the document.
    pub(super) fn new(document: Arc<Document>, index: u32) -> Option<Self> {
        ((index as usize) < document.node_count()).then_some(Self { document, index })
    }

    pub fn raw(&self) -> Raw<'_> {
        self.document.get(self.index)
    }

    pub fn text(&self) -> &str {
        &self.document.source().text[self.raw().span().range()]
    }
}

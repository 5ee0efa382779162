//! A document as the editor has it, and what has been worked out from that version.

use std::cell::{Cell, OnceCell};
use std::path::PathBuf;
use std::sync::Arc;

use super::contents::Contents;
use super::index::Scope;
use crate::diagnostic::Issue;
use crate::document::Source;

const BYTE_ORDER_MARK: char = '\u{FEFF}';

pub struct OpenDocument {
    pub path: PathBuf,
    /// If not, the path is made up.
    pub(super) has_file: bool,
    pub version: i32,
    /// Without a byte-order mark, as the engine reads it.
    pub source: Arc<Source>,
    pub has_mark: bool,
    /// Whether the editor has the findings of this version, or has been told to ask for them.
    pub is_announced: Cell<bool>,
    pub(super) scope: Scope,
    pub(super) issues: OnceCell<Vec<Issue>>,
    pub(super) fixed: OnceCell<Option<String>>,
    contents: OnceCell<Contents>,
}

impl OpenDocument {
    pub(super) fn new(
        path: PathBuf,
        has_file: bool,
        scope: Scope,
        version: i32,
        text: String,
    ) -> Self {
        let mut document = Self {
            source: Arc::new(Source::new("", "")),
            path,
            has_file,
            version,
            has_mark: false,
            is_announced: Cell::new(false),
            scope,
            issues: OnceCell::new(),
            fixed: OnceCell::new(),
            contents: OnceCell::new(),
        };
        document.set_text(text);
        document
    }

    pub fn set_text(&mut self, mut text: String) {
        self.has_mark = text.starts_with(BYTE_ORDER_MARK);
        if self.has_mark {
            text.remove(0);
        }
        self.source = Arc::new(Source::new(self.path.display().to_string(), text));
        self.outdate();
    }

    /// The text as the editor has it, with any byte-order mark.
    pub fn whole_text(&self) -> String {
        let text = &self.source.text;
        if self.has_mark { format!("{BYTE_ORDER_MARK}{text}") } else { text.clone() }
    }

    pub(super) fn contents(&self) -> &Contents {
        self.contents.get_or_init(|| Contents::new(&self.path, &self.source.text))
    }

    pub(super) fn outdate(&mut self) {
        self.contents.take();
        self.outdate_findings();
    }

    pub(super) fn outdate_findings(&mut self) {
        self.issues.take();
        self.fixed.take();
        self.is_announced.set(false);
    }
}

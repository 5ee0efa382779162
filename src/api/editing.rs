//! Completion and hover, for a program that lets people edit resources.

use std::cell::LazyCell;
use std::ops::Range;

use serde::Serialize;

use super::validator::split_byte_order_mark;
use super::{File, Validator};
use crate::engine::Parsed;
use crate::language::{self, EditedText, Resource};
use crate::run::{ByteCount, with_stack};
use crate::stream;

/// One thing that can be written at the cursor. Ranges count bytes as [`Issue::span`](crate::Issue::span)
/// does, but in NDJSON too from the start of the whole text.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Completion {
    /// The key, code or URL.
    pub label: String,
    /// Its type, display or title.
    pub detail: String,
    /// What has been typed of it so far, with its quotes.
    pub replaces: Range<usize>,
    /// The text to write there, up to where the cursor belongs afterwards.
    pub before_cursor: String,
    /// The rest of that text.
    pub after_cursor: String,
    /// What must change elsewhere, such as a comma that is missing.
    pub other_edits: Vec<(Range<usize>, String)>,
}

/// What the release and the profiles say of an element.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Description {
    /// The bytes of the name or value that is described.
    pub span: Range<usize>,
    /// Such as `Evidence.status`.
    pub path: String,
    /// Its type, cardinality, bindings, slices and invariants.
    pub facts: Vec<Fact>,
}

/// One line of a [`Description`].
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Fact {
    /// Such as "Invariant".
    pub label: String,
    /// Such as "ref-1".
    pub term: String,
    /// Such as what that asks. It may be empty.
    pub remark: String,
}

impl Validator {
    /// What can be written at a byte of JSON or NDJSON, which may be unfinished. The likeliest comes
    /// first. References are completed from `others`.
    ///
    /// ```
    /// let validator = ebm_validate::Validator::builder().build()?;
    /// let text = r#"{"resourceType": "Patient", "gender": ""#;
    ///
    /// let completions = validator.complete("ada.json", text, text.len(), &[]);
    /// assert!(completions.iter().any(|it| it.before_cursor == r#""female""#));
    /// # Ok::<(), ebm_validate::Error>(())
    /// ```
    pub fn complete(
        &self,
        name: &str,
        text: &str,
        offset: usize,
        others: &[File],
    ) -> Vec<Completion> {
        let Some(found) = self.ask_at(name, text, offset, others, language::complete) else {
            return Vec::new();
        };
        let as_completion = |it: language::Suggestion| Completion {
            label: it.label,
            detail: it.detail,
            replaces: found.typed.range(),
            before_cursor: it.before_caret,
            after_cursor: it.after_caret,
            other_edits: it.other_edits.into_iter().map(|it| (it.span.range(), it.text)).collect(),
        };
        found.suggestions.into_iter().map(as_completion).collect()
    }

    /// Describes the element whose name or value is at a byte of the text.
    pub fn describe(&self, name: &str, text: &str, offset: usize) -> Option<Description> {
        let found = self.ask_at(name, text, offset, &[], language::describe)?;
        let as_fact =
            |language::Fact { label, term, remark }| Fact { label: label.to_owned(), term, remark };
        let facts = found.facts.into_iter().map(as_fact).collect();
        Some(Description { span: found.span.range(), path: found.path, facts })
    }

    fn ask_at<T>(
        &self,
        name: &str,
        text: &str,
        offset: usize,
        others: &[File],
        question: fn(EditedText, u32) -> Option<T>,
    ) -> Option<T> {
        let text = split_byte_order_mark(text).1;
        let offset = text.floor_char_boundary(offset);
        let is_ndjson = stream::has_lines(stream::layout(name.as_ref()), text);
        let resources = LazyCell::new(|| {
            let parsed: Vec<Parsed> = others.iter().flat_map(|it| self.run.parse(&it.0)).collect();
            parsed
                .iter()
                .filter_map(Parsed::document)
                .flat_map(Resource::all_in)
                .collect::<Vec<_>>()
        });
        let edited = EditedText {
            text: &language::resource_at(text, offset, is_ndjson),
            engine: self.engine(),
            placement: &self.run.placement(name.as_ref()),
            resources: &|| resources.iter().collect(),
        };
        with_stack(|| question(edited, u32::try_from(offset).ok()?))
    }
}

impl File {
    /// The bytes, gunzipped but not decoded, for a program that lets its user say what their
    /// encoding is. `None` if they could not be unpacked.
    pub fn bytes(&self) -> Option<Vec<u8>> {
        let content = self.0.read_whole(&ByteCount::default()).ok()?;
        if content.fault.is_some() { None } else { Some(content.bytes) }
    }
}

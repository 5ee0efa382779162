//! The one editor of JSON and XML. It changes what it is asked to, and leaves all else as it was.
//!
//! A small change is a list of [`Edit`]s, which `in_place` makes. A large one is made on a [`Draft`]
//! of the resource, which is then written over the old text. Both lay new text out through the
//! writers in `json` and `xml`.

mod comments;
mod draft;
mod in_place;
mod json;
mod output;
mod tags;
mod xml;

pub use draft::{Draft, Irregular, Notation, RESOURCE_TYPE, ValueKind};
pub use output::Rewritten;

use super::json::value::quoted;
use super::{Document, Format, Json, Span};

/// Puts `text` in the place of `span`, which may be empty.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

impl Edit {
    pub fn replace(span: Span, text: impl Into<String>) -> Self {
        Self { span, text: text.into() }
    }

    pub fn insert(at: u32, text: impl Into<String>) -> Self {
        Self::replace(Span { start: at, end: at }, text)
    }

    pub fn delete(span: Span) -> Self {
        Self::replace(span, "")
    }
}

/// The text with the edits made. `None` if two overlap, or one is not within the text. Insertions
/// at one place keep their order.
pub fn apply<'e>(text: &str, edits: impl IntoIterator<Item = &'e Edit>) -> Option<String> {
    let mut edits: Vec<&Edit> = edits.into_iter().collect();
    edits.sort_by_key(|edit| edit.span);
    let (mut edited, mut done) = (String::with_capacity(text.len()), 0);
    for edit in edits {
        let range = edit.span.range();
        edited += text.get(done..range.start)?;
        edited += &edit.text;
        done = range.end;
    }
    Some(edited + text.get(done..)?)
}

impl Document {
    /// The resource as a tree that can be rearranged.
    pub fn draft<T: Default>(&self) -> Result<Draft<'_, T>, Irregular> {
        match self.format() {
            Format::Json => json::read(self.root()),
            Format::Xml => xml::read(self.root()),
        }
    }

    /// Writes a draft of this document. What was read keeps its layout, digits, escapes and
    /// comments, and what is new follows its example.
    pub fn rewrite<'a, T>(&'a self, root: &Draft<'a, T>) -> Rewritten {
        let (old_root, old_text) = (self.root(), self.source().text.as_str());
        match self.format() {
            Format::Json => json::write(root, old_root, old_text),
            Format::Xml => xml::write(root, old_root, old_text),
        }
    }
}

impl Format {
    /// An element as this format writes it, on one line: `"id": "a"` or `<id value="a"/>`.
    pub fn snippet(self, key: &str, value: &Json) -> String {
        match self {
            Self::Json => format!("{}: {value}", quoted(key)),
            Self::Xml => xml::write_new(key, value, ""),
        }
    }

    /// What XML writes as an attribute, in words that can follow "add".
    pub fn attribute_snippet(self, key: &str, value: &str) -> String {
        match self {
            Self::Json => self.snippet(key, &value.into()),
            Self::Xml => format!("the attribute {key}={}", xml::quoted(value, '"')),
        }
    }

    /// The name of an element as this format shows it: `"id"` or `<id>`.
    pub fn name(self, key: &str) -> String {
        match self {
            Self::Json => quoted(key),
            Self::Xml => format!("<{key}>"),
        }
    }

    /// What this format calls the named parts of a resource.
    pub fn member_word(self) -> &'static str {
        match self {
            Self::Json => "key",
            Self::Xml => "element",
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn edits_are_made_in_any_order() {
        let edits =
            [Edit::replace(Span::new(4, 5), "two"), Edit::insert(0, "["), Edit::insert(5, "]")];
        assert_eq!(apply("1 + 2", &edits).as_deref(), Some("[1 + two]"));
    }

    #[test]
    fn edits_that_overlap_or_split_a_character_are_refused() {
        let overlapping = [Edit::delete(Span::new(0, 3)), Edit::delete(Span::new(2, 4))];
        assert_eq!(apply("1 + 2", &overlapping), None);
        assert_eq!(apply("é", &[Edit::insert(1, "x")]), None);
    }

    #[test]
    fn a_snippet_says_the_same_in_each_format() {
        let range = Json::object([("low", Json::any_object()), ("high", Json::dots())]);
        let value = Json::array([Json::object([("url", "a&b".into()), ("valueRange", range)])]);
        assert_eq!(
            Format::Json.snippet("extension", &value),
            r#""extension": [{"url": "a&b", "valueRange": {"low": {...}, "high": ...}}]"#
        );
        assert_eq!(
            Format::Xml.snippet("extension", &value),
            r#"<extension url="a&amp;b"><valueRange><low>...</low><high value="..."/></valueRange></extension>"#
        );
    }
}

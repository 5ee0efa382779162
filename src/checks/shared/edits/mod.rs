//! The text edits that fixes are made of, alike for JSON and XML. Each touches only what it must.

mod insert;
mod remove;

pub use insert::{add_child, add_first_member, as_xml};
pub use remove::{remove, remove_member};

use crate::diagnostic::Edit;
use crate::document::{Format, Kind, Raw, Span};
use crate::element::Node;
use crate::wording::escape_markup;

/// The text of the file that holds the element.
pub fn source(node: Node<'_>) -> &str {
    &node.tree.document.source().text
}

/// Whether a JSON object has this key. One with more keys than any type has is not searched to its
/// end, since each of them may ask.
pub fn may_have_key(object: Raw, key: &str) -> bool {
    const MOST_KEYS: usize = 256;
    object.children().enumerate().any(|(index, member)| index == MOST_KEYS || member.key() == key)
}

/// Gives a primitive that has a value another one.
pub fn set_value(node: Node, value: &str) -> Edit {
    let is_bare = node.shape().form.is_some_and(|form| !form.is_json_string());
    let written = match node.tree.document.format() {
        Format::Json if is_bare => value.to_owned(),
        _ => quoted(source(node), node.span(), node.tree.document.format(), value),
    };
    Edit::replace(node.span(), written)
}

/// `value` as a string to put in the place of the one at `span`, in the same quotes.
pub fn quoted(source: &str, span: Span, format: Format, value: &str) -> String {
    match format {
        Format::Json => serde_json::Value::from(value).to_string(),
        Format::Xml => {
            let quote = if source[span.range()].starts_with('\'') { '\'' } else { '"' };
            format!("{quote}{}{quote}", escape_markup(value))
        }
    }
}

/// Gives a JSON member or an XML element another name.
pub fn rename(source: &str, raw: Raw, name: &str) -> Vec<Edit> {
    if !matches!(raw.kind(), Kind::Element(_)) {
        let is_quoted = source[raw.key_span().range()].starts_with('"');
        let written = if is_quoted { format!("\"{name}\"") } else { name.to_owned() };
        return vec![Edit::replace(raw.key_span(), written)];
    }
    let whole = raw.span().range();
    let before_end = source[whole.clone()].trim_end_matches('>').trim_ascii_end();
    let end_tag = before_end.strip_suffix(raw.key()).map(|rest| {
        Edit::replace(Span::new(whole.start + rest.len(), whole.start + before_end.len()), name)
    });
    std::iter::once(Edit::replace(raw.key_span(), name)).chain(end_tag).collect()
}

/// Where a member starts: at its key in JSON, at its `<` in XML.
fn start_of(raw: Raw) -> usize {
    match raw.kind() {
        Kind::Element(_) | Kind::Markup => raw.span().start as usize,
        _ if raw.key_span().start < raw.key_span().end => raw.key_span().start as usize,
        _ => raw.span().start as usize,
    }
}

/// The white space that comes just before an offset.
fn space_before(source: &str, offset: usize) -> &str {
    &source[source[..offset].trim_ascii_end().len()..offset]
}

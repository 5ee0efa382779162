//! The fixes for JSON of the wrong shape. None changes a value.

use crate::checks::shared::edits;
use crate::definitions::Form;
use crate::diagnostic::{Edit, Fix};
use crate::document::{Kind, Raw, Span};
use crate::element::Node;

pub fn wrap_in_array(value: Raw) -> Fix {
    let Span { start, end } = value.span();
    Fix::safe("put it in an array", [Edit::insert(start, "["), Edit::insert(end, "]")])
}

/// Of several items, only the author can choose.
pub fn unwrap_array(array: Raw) -> Option<Fix> {
    let mut items = array.children();
    let (outer, inner) = match (items.next(), items.next()) {
        (Some(only), None) => (array.span(), only.span()),
        _ => return None,
    };
    let brackets =
        [Span { start: outer.start, end: inner.start }, Span { start: inner.end, end: outer.end }];
    Some(Fix::safe("take it out of its array", brackets.map(Edit::delete)))
}

/// For `null`, `[]` and `{}`.
pub fn remove_empty(node: Node, raw: Raw) -> Option<Fix> {
    let is_empty = matches!(raw.kind(), Kind::Null | Kind::Array | Kind::Object)
        && raw.children().next().is_none();
    let edit = match raw.key() {
        _ if !is_empty => return None,
        "" => edits::remove(node)?,
        _ => edits::remove_member(edits::source(node), raw),
    };
    Some(Fix::safe("remove it", [edit]))
}

/// For a number or Boolean in quotes, and for one that lacks them.
pub fn requote(node: Node, raw: Raw) -> Option<Fix> {
    let (form, text) = (node.shape().form?, raw.text().trim());
    let (description, written) = match raw.kind() {
        Kind::String if text.is_empty() => {
            return Some(Fix::safe("remove it", [edits::remove(node)?]));
        }
        Kind::String if form == Form::Boolean => {
            ("remove the quotes", text.to_lowercase().parse::<bool>().ok()?.to_string())
        }
        Kind::String if is_number_of(form, text) => ("remove the quotes", text.to_owned()),
        Kind::Number | Kind::Boolean if form.is_json_string() => {
            ("put it in quotes", format!("\"{text}\""))
        }
        _ => return None,
    };
    Some(Fix::safe(description, [Edit::replace(raw.span(), written)]))
}

/// Where only a whole number can stand, "1.200" may well be 1200.
pub fn is_number_of(form: Form, text: &str) -> bool {
    let is_number = text.starts_with(|c: char| c == '-' || c.is_ascii_digit())
        && serde_json::from_str::<serde::de::IgnoredAny>(text).is_ok();
    let is_whole = !text.contains(['.', 'e', 'E']);
    form.is_json_number() && is_number && (is_whole || form == Form::Decimal)
}

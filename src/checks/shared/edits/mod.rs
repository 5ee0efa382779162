//! The earlier names of the edits that `Node` and `Document` make.

use crate::definitions::{Literal, Release, Shape};
use crate::diagnostic::Edit;
use crate::document::{self, Format, Raw, Span};
use crate::element::{Node, literal_json};
use crate::wording::escape_markup;

fn old(edit: Edit) -> Edit {
    edit
}

pub fn source(node: Node<'_>) -> &str {
    node.source_text()
}

pub fn may_have_key(object: Raw, key: &str) -> bool {
    !object.document().has_room_for(object, key)
}

pub fn set_value(node: Node, value: &str) -> Edit {
    old(node.set_value(value))
}

pub fn quoted(_: &str, _: Span, format: Format, value: &str) -> String {
    match format {
        Format::Json => document::Json::from(value).to_string(),
        Format::Xml => format!("\"{}\"", escape_markup(value)),
    }
}

pub fn rename(_: &str, raw: Raw, name: &str) -> Vec<Edit> {
    raw.document().rename(raw, name).into_iter().map(old).collect()
}

pub fn add_child(parent: Node, key: &str, value: &Literal) -> Option<Edit> {
    parent.add_child(key, value).map(old)
}

pub fn add_first_member(resource: Node, _: &str, value: &str) -> Option<Edit> {
    resource.add_marker(value).map(old)
}

pub fn as_xml(release: &Release, shape: &Shape, name: &str, value: &Literal) -> Option<String> {
    Some(Format::Xml.snippet(name, &literal_json(release, Some(shape), value)))
}

pub fn remove(node: Node) -> Option<Edit> {
    node.remove().map(old)
}

pub fn remove_member(_: &str, raw: Raw) -> Edit {
    raw.document().remove(raw).map_or(Edit::insert(0, ""), old)
}

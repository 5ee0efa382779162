//! Adds a child, laid out as its neighbours are.

use super::{source, space_before, start_of};
use crate::checks::shared::literal::literal_as_json;
use crate::definitions::{Literal, Release, Shape};
use crate::diagnostic::Edit;
use crate::document::{Format, Kind, Raw};
use crate::element::Node;
use crate::wording::escape_markup;

/// Adds the child `key`, which `parent` lacks, in the place that its type gives it.
pub fn add_child(parent: Node, key: &str, value: &Literal) -> Option<Edit> {
    let (release, shape, source) = (parent.tree.release, parent.shape(), source(parent));
    let (field, variant) = shape.variant(key)?;
    let child_shape = release.follow_shape(&variant.shape)?;
    let (written, separator) = match parent.tree.document.format() {
        Format::Json => {
            let json = literal_as_json(release, Some(child_shape), value);
            let json = if field.repeats { format!("[{json}]") } else { json };
            (format!("\"{key}\": {json}"), ",")
        }
        Format::Xml if field.is_attribute => return None,
        Format::Xml => (as_xml(release, child_shape, key, value)?, ""),
    };
    let order = |key: &str| shape.lookup(key.trim_start_matches('_')).map(|(field, _)| field);
    let is_member = |raw: &Raw| !matches!(raw.kind(), Kind::Attribute(_) | Kind::Text);
    let members = || parent.content().into_iter().flat_map(Raw::children).filter(is_member);
    if let Some(later) = members().find(|it| order(it.key()) > order(key)) {
        let space = space_before(source, start_of(later));
        return Some(Edit::insert(start_of(later) as u32, format!("{written}{separator}{space}")));
    }
    let last = members().last()?;
    let space = space_before(source, start_of(last));
    Some(Edit::insert(last.span().end, format!("{separator}{space}{written}")))
}

/// Adds a JSON member after `resourceType`, or an attribute after an XML element's name.
pub fn add_first_member(resource: Node, key: &str, value: &str) -> Option<Edit> {
    let (named, _) = resource.content()?.resource_type()?;
    Some(match resource.tree.document.format() {
        Format::Json => {
            let space = space_before(source(resource), start_of(named));
            let value = serde_json::Value::from(value);
            Edit::insert(named.span().end, format!(",{space}\"{key}\": {value}"))
        }
        Format::Xml => {
            Edit::insert(named.key_span().end, format!(" {key}=\"{}\"", escape_markup(value)))
        }
    })
}

pub fn as_xml(release: &Release, shape: &Shape, name: &str, value: &Literal) -> Option<String> {
    if let Some(text) = value.text() {
        return Some(format!("<{name} value=\"{}\"/>", escape_markup(text)));
    }
    let (mut attributes, mut children) = (String::new(), String::new());
    for field in &shape.fields {
        for variant in &field.variants {
            for item in value.children(&variant.key) {
                if field.is_attribute {
                    attributes += &format!(" {}=\"{}\"", variant.key, escape_markup(item.text()?));
                } else {
                    let shape = release.follow_shape(&variant.shape)?;
                    children += &as_xml(release, shape, &variant.key, item)?;
                }
            }
        }
    }
    Some(format!("<{name}{attributes}>{children}</{name}>"))
}

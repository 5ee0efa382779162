//! Reads XML into the same elements as JSON gives.

use super::anatomy::{is_element, is_plain_attribute};
use crate::document::{Kind, Raw};
use crate::edit::upgrade::element::{Element, Halves, Irregular, RESOURCE_TYPE, Slot};

pub fn read(root: Raw<'_>) -> Result<Element<'_>, Irregular> {
    resource(root, root)
}

fn element(raw: Raw<'_>) -> Result<Element<'_>, Irregular> {
    let content = Halves { first: Some(raw), second: None };
    let mut inner = raw.children().filter(|&child| is_element(child));
    match (raw.kind(), inner.next(), inner.next()) {
        (Kind::Text, ..) => Err(Irregular { span: raw.span(), what: "text outside any attribute" }),
        (_, Some(only), None) if only.key().starts_with(char::is_uppercase) => resource(raw, only),
        _ => {
            let value = raw.value().map(Into::into);
            Ok(Element { value, children: children(raw)?, content, ..Element::default() })
        }
    }
}

fn resource<'a>(outer: Raw<'a>, inner: Raw<'a>) -> Result<Element<'a>, Irregular> {
    let mut children = children(inner)?;
    children.insert(0, Element::primitive(RESOURCE_TYPE, inner.key()));
    let content = Halves { first: Some(outer), second: Some(inner) };
    Ok(Element { value: inner.value().map(Into::into), children, content, ..Element::default() })
}

fn children(parent: Raw<'_>) -> Result<Vec<Element<'_>>, Irregular> {
    let is_child = |raw: &Raw| match raw.kind() {
        Kind::Attribute(_) => is_plain_attribute(*raw) && raw.key() != "value",
        _ => true,
    };
    let placed = |raw| {
        let first = Some(Slot { parent: parent.index(), member: raw, item: raw });
        Ok(Element {
            name: raw.key().into(),
            slot: Halves { first, second: None },
            ..element(raw)?
        })
    };
    parent.children().filter(is_child).map(placed).collect()
}

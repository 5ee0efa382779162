//! Writes a value as text.

use std::fmt;

use super::item::{Member, Value};
use crate::definitions::Form;

/// What `toString()` gives, or compact JSON for a complex element.
impl fmt::Display for Value<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Node(node) => match node.text() {
                Some(text) => formatter.write_str(text),
                None => formatter.write_str(&node.to_json()),
            },
            Self::Instance(made) => match &made.value {
                Some(value) if is_primitive(self) => value.fmt(formatter),
                _ => formatter.write_str(&object(self)),
            },
            Self::Boolean(value) => value.fmt(formatter),
            Self::Integer(value) => value.fmt(formatter),
            Self::Long(value) => value.fmt(formatter),
            Self::Decimal(value) => value.fmt(formatter),
            Self::String(text) => formatter.write_str(text),
            Self::Temporal(value) => value.fmt(formatter),
            Self::Quantity(value) => value.fmt(formatter),
            Self::Type(namespace, name) => {
                write!(formatter, r#"{{"namespace":"{}","name":"{name}"}}"#, namespace.name())
            }
        }
    }
}

fn is_primitive(element: &Value) -> bool {
    element.shape().is_some_and(|shape| shape.form.is_some())
}

fn object(element: &Value) -> String {
    let mut pairs = Vec::new();
    if element.shape().is_some_and(|shape| shape.is_resource()) {
        pairs.push(format!("\"resourceType\":{}", string(element.type_name())));
    }
    for member in element.members() {
        pairs.extend(pair(&member, "", content));
        pairs.extend(pair(&member, "_", |item| {
            (is_primitive(item) && item.children().next().is_some()).then(|| object(item))
        }));
    }
    format!("{{{}}}", pairs.join(","))
}

/// `None` for a primitive without a value.
fn content(item: &Value) -> Option<String> {
    match item.shape()?.form.map(Form::is_json_string) {
        None => Some(object(item)),
        Some(_) if !item.has_value() => None,
        Some(true) => Some(string(&item.to_string())),
        Some(false) => Some(item.to_string()),
    }
}

fn pair(member: &Member, prefix: &str, write: fn(&Value) -> Option<String>) -> Option<String> {
    let items: Vec<Option<String>> = member.items.iter().map(write).collect();
    items.iter().flatten().next()?;
    let items: Vec<&str> = items.iter().map(|item| item.as_deref().unwrap_or("null")).collect();
    let (open, close) = if member.field.repeats || items.len() > 1 { ("[", "]") } else { ("", "") };
    Some(format!("\"{prefix}{}\":{open}{}{close}", member.key, items.join(",")))
}

fn string(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

//! Fixed and pattern values, free of the format that they were written in.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use crate::document::Raw;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Literal {
    Primitive(String),
    /// The repetitions of each child, by its JSON key.
    Complex(IndexMap<String, Vec<Literal>>),
}

impl Literal {
    pub fn read(raw: Raw) -> Self {
        if let Some(value) = raw.value() {
            return Self::Primitive(value.to_owned());
        }
        let mut children: IndexMap<String, Vec<Self>> = IndexMap::new();
        for (key, child) in raw.members().filter(|(key, _)| !key.starts_with('_')) {
            children.entry(key.to_owned()).or_default().push(Self::read(child));
        }
        Self::Complex(children)
    }

    pub fn text(&self) -> Option<&str> {
        match self {
            Self::Primitive(text) => Some(text),
            Self::Complex(_) => None,
        }
    }

    pub fn children(&self, key: &str) -> &[Self] {
        match self {
            Self::Primitive(_) => &[],
            Self::Complex(children) => children.get(key).map_or(&[], Vec::as_slice),
        }
    }

    /// The children with this element name, which for a choice is only the start of the key.
    pub fn named(&self, name: &str) -> &[Self] {
        let Self::Complex(children) = self else { return &[] };
        let is_variant = |key: &&String| {
            key.strip_prefix(name).is_some_and(|suffix| suffix.starts_with(char::is_uppercase))
        };
        self.children(if children.contains_key(name) {
            name
        } else {
            children.keys().find(is_variant).map_or(name, String::as_str)
        })
    }

    pub fn text_of(&self, key: &str) -> Option<&str> {
        self.children(key).first()?.text()
    }
}

/// A short form for messages, with each child as `key: value`.
impl std::fmt::Display for Literal {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Primitive(text) => write!(formatter, "\"{text}\""),
            Self::Complex(children) => {
                let parts = children.iter().flat_map(|(key, items)| {
                    items.iter().map(move |item| format!("{key}: {item}"))
                });
                write!(formatter, "{{{}}}", parts.collect::<Vec<_>>().join(", "))
            }
        }
    }
}

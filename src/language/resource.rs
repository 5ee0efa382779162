//! What completion and go to definition need to know of another resource.

use std::sync::Arc;

use crate::document::{Document, Raw, Source, Span};
use crate::element;

pub struct Resource {
    pub type_name: String,
    /// `Type/id`.
    pub address: Option<String>,
    /// Its canonical URL.
    pub url: Option<String>,
    pub title: String,
    /// Whether it is an entry of a Bundle.
    pub is_entry: bool,
    pub source: Arc<Source>,
    /// Of its id, or else of its type.
    pub span: Span,
}

impl Resource {
    /// The resource that the document is and, if that is a Bundle, its entries.
    pub fn all_in(document: &Document) -> Vec<Self> {
        let (root, source) = (document.root(), document.source());
        let mut all = Vec::from_iter(Self::read(root, source, false));
        if all.iter().any(|resource| resource.type_name == "Bundle") {
            let entries = root.all("entry").filter_map(|entry| entry.first("resource"));
            all.extend(entries.filter_map(|holder| Self::read(holder.resource(), source, true)));
        }
        all
    }

    fn read(raw: Raw, source: &Arc<Source>, is_entry: bool) -> Option<Self> {
        let (type_node, type_name) = raw.resource_type()?;
        let id = raw.first("id").map(|id| id.first("value").unwrap_or(id));
        let is_json = type_node.index() != raw.index();
        let type_span = if is_json { type_node.span() } else { raw.key_span() };
        Some(Self {
            type_name: type_name.to_owned(),
            address: raw.value_of("id").map(|id| format!("{type_name}/{id}")),
            url: raw.value_of("url").map(str::to_owned),
            title: title_of(raw).to_owned(),
            is_entry,
            source: Arc::clone(source),
            span: id.map_or(type_span, Raw::span),
        })
    }

    /// Whether an address or a canonical URL names this resource, in any version.
    pub(super) fn is_named(&self, name: &str) -> bool {
        self.address.iter().chain(&self.url).any(|own| own == element::without_version(name))
    }
}

/// What tells a resource from others of its type, to a reader.
pub(super) fn title_of(resource: Raw<'_>) -> &str {
    ["title", "name"].into_iter().find_map(|key| resource.value_of(key)).unwrap_or_default()
}

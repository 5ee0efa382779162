//! Names the resource, within a Bundle or a container, that a place in the text belongs to.

use std::sync::Arc;

use crate::document::{Document, Kind, Raw, Source, Span};

/// The resources directly within one, in the order of the text.
#[derive(Default)]
pub struct InnerResources(Vec<Inner>);

struct Inner {
    span: Span,
    name: String,
    within: InnerResources,
}

impl InnerResources {
    pub fn of(source: &Arc<Source>) -> Self {
        let document = Document::parse(Arc::clone(source));
        document.map(|document| Self::below(document.root())).unwrap_or_default()
    }

    /// Each resource around the offset, the outermost first.
    pub fn around(&self, offset: u32) -> impl Iterator<Item = &str> {
        let chain = std::iter::successors(self.at(offset), move |outer| outer.within.at(offset));
        chain.map(|inner| inner.name.as_str())
    }

    fn at(&self, offset: u32) -> Option<&Inner> {
        let passed = self.0.partition_point(|inner| inner.span.end <= offset);
        self.0.get(passed).filter(|inner| inner.span.start <= offset)
    }

    fn below(outer: Raw) -> Self {
        let inner = |(key, holder): (&str, Raw)| {
            let resource = match key {
                "entry" | "parameter" => unwrapped(holder.first("resource")?)?,
                "contained" => unwrapped(holder)?,
                _ => return None,
            };
            let (_, type_name) = resource.resource_type()?;
            let id = resource.value_of("id").or_else(|| holder.value_of("fullUrl"));
            let name = id.map_or(type_name.to_owned(), |id| format!("{type_name}/{id}"));
            Some(Inner { span: holder.span(), name, within: Self::below(resource) })
        };
        Self(outer.members().filter_map(inner).collect())
    }
}

/// XML puts a resource in an element of its own.
fn unwrapped(holder: Raw) -> Option<Raw> {
    let is_element = |raw: &Raw| matches!(raw.kind(), Kind::Element(_));
    if is_element(&holder) { holder.children().find(is_element) } else { Some(holder) }
}

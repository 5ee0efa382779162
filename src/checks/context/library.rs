//! Finds the definition that a canonical URL names: contained, in the Bundle or the run, or loaded.

use std::borrow::Cow;

use super::Context;
use crate::definitions::{CodeSystem, Stored, ValueSet, canonical};
use crate::document::Raw;
use crate::element::Node;

/// The text of a resource that the user gave. Of built-in definitions only the facts are kept.
pub enum Source<'a> {
    Validated(Raw<'a>),
    Loaded(Stored),
}

impl Source<'_> {
    pub fn raw(&self) -> Raw<'_> {
        match self {
            Self::Validated(raw) => *raw,
            Self::Loaded(stored) => stored.raw(),
        }
    }
}

pub fn source<'a>(
    context: &Context<'_, 'a>,
    from: Node<'a>,
    resource_type: &str,
    url: &str,
) -> Option<Source<'a>> {
    let loaded = || from.tree.release.loaded(resource_type, url).map(Source::Loaded);
    validated(context, from, resource_type, url).map(Source::Validated).or_else(loaded)
}

pub fn value_set<'a>(
    context: &Context<'_, 'a>,
    from: Node<'a>,
    url: &str,
) -> Option<Cow<'a, ValueSet>> {
    match validated(context, from, "ValueSet", url) {
        Some(raw) => Some(Cow::Owned(ValueSet::read(raw))),
        None => from.tree.release.value_set(url).map(Cow::Borrowed),
    }
}

pub fn code_system<'a>(
    context: &Context<'_, 'a>,
    from: Node<'a>,
    url: &str,
) -> Option<Cow<'a, CodeSystem>> {
    match validated(context, from, "CodeSystem", url) {
        Some(raw) => Some(Cow::Owned(CodeSystem::read(raw))),
        None => from.tree.release.code_system(url).map(Cow::Borrowed),
    }
}

/// Whether a URL that should name a value set names a code system instead.
pub fn is_code_system<'a>(context: &Context<'_, 'a>, from: Node<'a>, url: &str) -> bool {
    value_set(context, from, url).is_none() && code_system(context, from, url).is_some()
}

/// Whether the URL asks for a version, and the definition found states another.
pub fn is_other_version(url: &str, found: Option<&str>) -> bool {
    let versions = canonical::split(url).1.zip(found);
    versions.is_some_and(|(wanted, found)| !canonical::version_matches(wanted, found))
}

/// The resource among those being validated.
fn validated<'a>(
    context: &Context<'_, 'a>,
    from: Node<'a>,
    resource_type: &str,
    url: &str,
) -> Option<Raw<'a>> {
    context.session.resolver.canonical(from, resource_type, url)?.content()
}

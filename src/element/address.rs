//! What the text of a reference says, without looking for its target.

use super::node::Node;
use crate::definitions::{Shape, canonical};

/// `[base/]Type/id[/_history/version]`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct RestUrl<'u> {
    /// Empty, or with its last slash.
    pub base: &'u str,
    pub type_name: &'u str,
    pub id: &'u str,
    pub version: Option<&'u str>,
}

impl<'u> RestUrl<'u> {
    /// Reads the form alone: the type may be no resource's.
    pub fn parse(url: &'u str) -> Option<Self> {
        Self::parse_with_any_id(url).filter(|url| is_id(url.id))
    }

    /// Also takes an id that breaks FHIR's rules, as one with an underscore does.
    pub fn parse_with_any_id(url: &'u str) -> Option<Self> {
        let (url, version) = split_history(url);
        let (rest, id) = url.rsplit_once('/')?;
        let (base, type_name) = rest.split_at(rest.rfind('/').map_or(0, |at| at + 1));
        let is_type = type_name.starts_with(|c: char| c.is_ascii_uppercase())
            && type_name.bytes().all(|it| it.is_ascii_alphabetic());
        let is_rooted =
            base.is_empty() || base.starts_with("http://") || base.starts_with("https://");
        let has_id = !id.is_empty() && !id.contains(['?', '#']);
        (is_type && is_rooted && has_id).then_some(Self { base, type_name, id, version })
    }
}

pub fn is_id(text: &str) -> bool {
    (1..=64).contains(&text.len())
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-' || byte == b'.')
}

pub(super) fn split_history(url: &str) -> (&str, Option<&str>) {
    match url.rsplit_once('/') {
        Some((rest, version)) if rest.ends_with("/_history") => {
            (rest.trim_end_matches("/_history"), Some(version))
        }
        _ => (url, None),
    }
}

/// An address or a canonical URL, less its version.
pub fn without_version(name: &str) -> &str {
    split_history(canonical::split(name).0).0
}

/// The type of resource that the URL of a Reference names. With a fragment, it names a contained
/// resource, whose type it does not tell.
pub fn type_in_url(reference: Node<'_>) -> Option<&Shape> {
    let url = reference.text_of("reference")?;
    let address = url.strip_suffix('#').unwrap_or(url);
    if address.contains('#') {
        return None;
    }
    // A search starts with its type, and so does an address whose id is badly written.
    let first_step = || Some(address.trim_start_matches('/').split_once(['/', '?'])?.0);
    let type_name = RestUrl::parse(address).map(|url| url.type_name).or_else(first_step)?;
    reference.tree.release.resource(type_name)
}

/// The type of resource that a Reference says it names, by its URL or its `type`.
pub fn stated_type(reference: Node<'_>) -> Option<&Shape> {
    type_in_url(reference)
        .or_else(|| reference.tree.release.resource(canonical::shorten(reference.text_of("type")?)))
}

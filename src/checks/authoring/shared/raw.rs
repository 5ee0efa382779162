//! Reads a definition as its file holds it. That is alike for every release, and for JSON and XML.

use crate::definitions::canonical;
use crate::document::{Kind, Raw};

/// The child `prefix[x]`, with the suffix that names its type.
pub fn choice<'d>(holder: Raw<'d>, prefix: &str) -> Option<(&'d str, Raw<'d>)> {
    holder.members().find_map(|(key, child)| {
        let suffix = key.strip_prefix(prefix)?;
        suffix.starts_with(|c: char| c.is_ascii_uppercase()).then_some((suffix, child))
    })
}

/// Whether the URL is that of an extension of HL7's with this id, in whichever of its guides.
pub fn is_extension(url: Option<&str>, id: &str) -> bool {
    url.is_some_and(|url| url.starts_with("http://hl7.org/fhir/") && canonical::tail(url) == id)
}

pub fn extensions<'d>(holder: Raw<'d>, id: &str) -> impl Iterator<Item = Raw<'d>> {
    holder.all("extension").filter(move |it| is_extension(it.value_of("url"), id))
}

/// The value of each such extension that holds a primitive.
pub fn extension_texts<'d>(holder: Raw<'d>, id: &str) -> impl Iterator<Item = &'d str> {
    extensions(holder, id).filter_map(|it| choice(it, "value")?.1.value())
}

pub fn is_true(holder: Raw, name: &str) -> bool {
    holder.value_of(name) == Some("true")
}

/// The contained resource of this type that `#id` or a canonical URL names.
pub fn contained<'d>(container: Raw<'d>, resource_type: &str, url: &str) -> Option<Raw<'d>> {
    // XML wraps each resource in one more element.
    let mut resources = container.all("contained").filter_map(|holder| match holder.kind() {
        Kind::Element(_) => holder.children().last(),
        _ => Some(holder),
    });
    let is_named = |resource: &Raw| match url.strip_prefix('#') {
        Some(id) => resource.value_of("id") == Some(id),
        None => {
            let (url, version) = canonical::split(url);
            let versions = version.zip(resource.value_of("version"));
            resource.value_of("url") == Some(url)
                && versions.is_none_or(|(wanted, own)| canonical::version_matches(wanted, own))
        }
    };
    resources.find(|it| is_named(it) && has_type(*it, resource_type))
}

pub fn has_type(resource: Raw, resource_type: &str) -> bool {
    resource.resource_type().is_some_and(|(_, name)| name == resource_type)
}

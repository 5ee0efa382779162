//! Reads a definition as its file holds it. That is alike for every release, and for JSON and XML.

use crate::definitions::canonical;
use crate::document::Raw;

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

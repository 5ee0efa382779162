//! Reads StructureDefinitions, ValueSets and CodeSystems, in JSON or XML, into the model.
//!
//! The importer takes what it understands. What it cannot read of a profile's rules it lists as the
//! profile's faults, and a part of a value set that it cannot read decides nothing.

mod element;
mod lint;
mod structure;
mod terminology;

pub use structure::{header, snapshot, structure};

use crate::document::Raw;

fn text(raw: Raw, name: &str) -> Option<String> {
    raw.value_of(name).map(str::to_owned)
}

fn texts<'d>(raw: Raw<'d>, name: &str) -> impl Iterator<Item = &'d str> {
    raw.all(name).filter_map(Raw::value)
}

fn flag(raw: Raw, name: &str) -> bool {
    raw.value_of(name) == Some("true")
}

/// The child `prefix[x]`, with the suffix that names its type.
fn choice<'d>(raw: Raw<'d>, prefix: &str) -> Option<(&'d str, Raw<'d>)> {
    raw.members().find_map(|(key, child)| {
        let suffix = key.strip_prefix(prefix)?;
        suffix.starts_with(|c: char| c.is_ascii_uppercase()).then_some((suffix, child))
    })
}

/// The extensions whose URL ends in `/name`, or is `name`.
fn extensions<'d>(raw: Raw<'d>, name: &str) -> impl Iterator<Item = Raw<'d>> {
    raw.all("extension")
        .filter(move |it| it.value_of("url").and_then(|url| url.rsplit('/').next()) == Some(name))
}

fn extension_values<'d>(raw: Raw<'d>, name: &str) -> impl Iterator<Item = &'d str> {
    extensions(raw, name).filter_map(|extension| choice(extension, "value")?.1.value())
}

//! Canonical URLs. Those of core structures are held by their last part alone.

use std::borrow::Cow;

const CORE: &str = "http://hl7.org/fhir/StructureDefinition/";

pub fn shorten(url: &str) -> &str {
    url.strip_prefix(CORE).filter(|rest| !rest.contains(':')).unwrap_or(url)
}

pub fn expand(url: &str) -> Cow<'_, str> {
    if url.contains(':') { url.into() } else { format!("{CORE}{url}").into() }
}

/// Splits `url|version`.
pub fn split(url: &str) -> (&str, Option<&str>) {
    url.split_once('|').map_or((url, None), |(url, version)| (url, Some(version)))
}

/// The last part of the URL, which is as a rule the definition's id.
pub fn tail(url: &str) -> &str {
    split(url).0.rsplit('/').next().unwrap_or(url)
}

/// Whether `actual` is the version asked for. `4.0` and `4.0.x` ask for any `4.0.*`, and `*` for any.
pub fn version_matches(wanted: &str, actual: &str) -> bool {
    if wanted == "*" {
        return true;
    }
    let wanted = wanted.trim_end_matches(".x").trim_end_matches(".*");
    actual.strip_prefix(wanted).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

/// Whether the text starts with a URI scheme.
pub fn is_absolute(url: &str) -> bool {
    let is_of_scheme =
        |byte: &u8| byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'-' | b'.');
    url.starts_with(|c: char| c.is_ascii_alphabetic())
        && url.bytes().find(|byte| !is_of_scheme(byte)) == Some(b':')
}

/// Rewrites `http://hl7.org/fhir/4.0/StructureDefinition/Patient`, which names a release, as
/// `Patient|4.0`.
pub fn with_release_as_version(url: &str) -> Cow<'_, str> {
    let parts = url
        .strip_prefix("http://hl7.org/fhir/")
        .and_then(|rest| rest.split_once("/StructureDefinition/"));
    match parts {
        Some((release, id)) if release.starts_with(|c: char| c.is_ascii_digit()) => {
            format!("{id}|{release}").into()
        }
        _ => url.into(),
    }
}

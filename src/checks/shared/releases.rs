//! Hints that something unknown belongs to another release.

use super::edits;
use crate::definitions::{Catalogue, Release, canonical};
use crate::diagnostic::{Edit, Fix};
use crate::document::{Document, Format, Raw};
use crate::wording::{self, quote};

/// "`claim` in FHIR 5.0.0 (--fhir-version r5)", for the releases that pass the test.
pub fn in_other_releases(
    catalogue: &Catalogue,
    claim: &str,
    test: impl Fn(&Release) -> bool,
) -> Option<String> {
    let releases: Vec<&Release> =
        catalogue.releases().iter().filter(|release| test(release)).collect();
    let versions = wording::list(releases.iter().map(|release| &release.version), "and");
    Some(format!("{claim} in FHIR {versions} (--fhir-version {})", releases.first()?.alias))
}

/// What to say of a name that is no type of resource.
pub struct UnknownType {
    pub message: String,
    pub help: String,
    /// The type that it is but for its letter case or padding.
    meant: Option<String>,
}

/// `release` is the one that the name must be in, if that is settled.
pub fn unknown_resource_type(
    catalogue: &Catalogue,
    release: Option<&Release>,
    name: &str,
    format: Format,
) -> UnknownType {
    let has_it = |release: &Release| release.resource(name).is_some();
    if let Some(help) = in_other_releases(catalogue, "it exists", has_it) {
        let scope =
            release.map_or("the release in use".to_owned(), |it| format!("FHIR {}", it.version));
        let message = format!(
            "{} is not a type of resource in {scope}, or not one allowed here",
            quote(name)
        );
        return UnknownType { message, help, meant: None };
    }
    let releases = release.map_or(catalogue.releases(), std::slice::from_ref);
    let known = || releases.iter().flat_map(Release::resource_names).map(String::as_str);
    let meant = known().find(|it| it.eq_ignore_ascii_case(name.trim())).map(str::to_owned);
    let as_profile = || releases.iter().find_map(|release| profile_as_type(release, name, format));
    let guess = || wording::did_you_mean(name, known()).filter(|_| name.len() > 2);
    let help = meant.is_none().then(as_profile).flatten().or_else(guess).unwrap_or_else(|| {
        "name one of FHIR's types, such as Evidence; a type that a guide defines needs that guide's --ig".to_owned()
    });
    let message =
        format!("{} is not a type of resource in any release that is loaded", quote(name));
    UnknownType { message, help, meant }
}

fn profile_as_type(release: &Release, name: &str, format: Format) -> Option<String> {
    let profile = release.named(name).filter(|it| it.is_profile)?;
    let type_name = &release.resource(&profile.type_name)?.path;
    let url = canonical::expand(&profile.url);
    let start = match format {
        Format::Json => {
            format!(r#""resourceType": "{type_name}", "meta": {{"profile": ["{url}"]}}"#)
        }
        Format::Xml => format!(r#"<{type_name}>, with <meta><profile value="{url}"/></meta>"#),
    };
    Some(format!("that is a profile of {type_name}; write {start}"))
}

impl UnknownType {
    /// `named` is the value of `resourceType`, or the XML element.
    pub fn fix(&self, document: &Document, named: Raw) -> Option<Fix> {
        let meant = self.meant.as_ref()?;
        let edits = match document.format() {
            Format::Json => vec![Edit::replace(named.span(), format!("\"{meant}\""))],
            Format::Xml => edits::rename(&document.source().text, named, meant),
        };
        Some(Fix::safe(format!("write \"{meant}\""), edits).revealing())
    }
}

//! Hints that something unknown belongs to another release.

use crate::definitions::{Catalogue, Release, canonical};
use crate::diagnostic::{Finding, Fix, Setting};
use crate::document::{Document, Format, Json, Raw};
use crate::wording::{self, quote};

/// The releases in which something is right.
pub struct OtherReleases {
    /// A clause, such as "it exists in FHIR 5.0.0".
    pub help: String,
    /// Pins the first of them.
    pub setting: Setting,
}

impl OtherReleases {
    /// Ends the finding's help with this hint.
    pub fn add_to(self, finding: Finding) -> Finding {
        let help = match &finding.help {
            Some(question) if question.ends_with(['?', '.']) => {
                format!("{question} Otherwise, {}", self.help)
            }
            Some(advice) => format!("{advice}; {}", self.help),
            None => self.help,
        };
        finding.help(help).needs(self.setting)
    }
}

/// Says that `claim` holds in the releases that pass the test, if any does.
pub fn other_releases(
    catalogue: &Catalogue,
    claim: &str,
    test: impl Fn(&Release) -> bool,
) -> Option<OtherReleases> {
    let releases: Vec<&Release> = catalogue.releases().iter().filter(|it| test(it)).collect();
    let setting = Setting::Release(releases.first()?.alias.clone());
    let versions = wording::list(releases.iter().map(|release| &release.version), "and");
    Some(OtherReleases { help: format!("{claim} in FHIR {versions}"), setting })
}

/// What to say of a name that is no type of resource.
pub struct UnknownType {
    pub message: String,
    pub help: String,
    /// The setting that the help speaks of.
    pub needs: Option<Setting>,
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
    if let Some(OtherReleases { help, setting }) = other_releases(catalogue, "it exists", has_it) {
        let scope =
            release.map_or("the release in use".to_owned(), |it| format!("FHIR {}", it.version));
        let message = format!(
            "{} is not a type of resource in {scope}, or not one allowed here",
            quote(name)
        );
        return UnknownType { message, help, needs: Some(setting), meant: None };
    }
    let releases = release.map_or(catalogue.releases(), std::slice::from_ref);
    let known = || releases.iter().flat_map(Release::resource_names).map(String::as_str);
    let meant = known().find(|it| it.eq_ignore_ascii_case(name.trim())).map(str::to_owned);
    let mut guess = None;
    if meant.is_none() {
        guess = releases.iter().find_map(|release| profile_as_type(release, name, format));
    }
    if guess.is_none() && name.len() > 2 {
        guess = wording::did_you_mean(name, known());
    }
    let needs = if guess.is_none() { Some(Setting::Guide) } else { None };
    let help = guess.unwrap_or_else(|| {
        "name one of FHIR's types, such as Evidence, or load the guide that defines this one".into()
    });
    let message =
        format!("{} is not a type of resource in any release that is loaded", quote(name));
    UnknownType { message, help, needs, meant }
}

fn profile_as_type(release: &Release, name: &str, format: Format) -> Option<String> {
    let profile = release.named(name).filter(|it| it.is_profile)?;
    let type_name = &release.resource(&profile.type_name)?.path;
    let url = Json::from(&*canonical::expand(&profile.url));
    let meta = format.snippet("meta", &Json::object([("profile", Json::array([url]))]));
    Some(format!("that is a profile of {type_name}; name the type {type_name}, and add {meta}"))
}

impl UnknownType {
    /// `named` is the value of `resourceType`, or the XML element.
    pub fn fix(&self, document: &Document, named: Raw) -> Option<Fix> {
        let meant = self.meant.as_ref()?;
        let edits = document.rename_type(named, meant);
        Some(Fix::safe(format!("write \"{meant}\""), edits).revealing())
    }
}

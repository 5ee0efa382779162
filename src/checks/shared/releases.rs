//! Hints that something unknown belongs to another release.

use crate::definitions::{Catalogue, Release};
use crate::wording::{self, quote};

pub const LOAD_A_RELEASE: &str = "if the file is written for a later release, load that release's packages, as in \
    `ebm-validate fetch hl7.fhir.r6.core#6.0.0-ballot5` and then `--ig hl7.fhir.r6.core#6.0.0-ballot5`";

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

/// The message and the help.
pub fn unknown_resource_type(
    catalogue: &Catalogue,
    pinned: Option<&Release>,
    name: &str,
) -> (String, String) {
    let release = pinned.unwrap_or(&catalogue.releases()[0]);
    let elsewhere =
        in_other_releases(catalogue, "it exists", |release| release.resource(name).is_some());
    let scope = if pinned.is_some() {
        format!("FHIR {}", release.version)
    } else {
        "the release in use".to_owned()
    };
    match elsewhere {
        Some(releases) => (
            format!(
                "{} is not a type of resource in {scope}, or not one allowed here",
                quote(name)
            ),
            releases,
        ),
        None => {
            let known: Vec<&str> = release.resource_names().iter().map(String::as_str).collect();
            let is_miswritten = known.iter().any(|it| it.eq_ignore_ascii_case(name.trim()));
            let help = match wording::did_you_mean(name, known).filter(|_| name.len() > 2) {
                Some(guess) if is_miswritten => guess,
                Some(guess) => format!("{guess} Or, {LOAD_A_RELEASE}"),
                None => LOAD_A_RELEASE.to_owned(),
            };
            (
                format!("{} is not a type of resource in any release that is loaded", quote(name)),
                help,
            )
        }
    }
}

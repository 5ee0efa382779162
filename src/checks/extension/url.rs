//! The findings on an extension's URL: it is malformed, or leads to no definition.

use crate::checks::shared::profiles::with_advice_to_load;
use crate::checks::shared::releases::other_releases;
use crate::definitions::package::TOOLS_CANONICAL;
use crate::definitions::{Catalogue, Release, Severity, canonical};
use crate::diagnostic::{Finding, FindingKind, Setting, declare_findings};
use crate::element::Node;
use crate::fhirpath::Doubt;
use crate::wording::quote;

declare_findings! {
    /// An extension's definition is not loaded, so the extension was not checked.
    ///
    /// Anyone may define an extension, and a reader may pass over one that it does not know. Load the
    /// guide that defines it, or ignore this finding by the extension's URL.
    /// See <https://hl7.org/fhir/R5/extensibility.html#exchange>.
    UNKNOWN = "extension/unknown", Warning {
        example: r#"{"resourceType": "Patient", "extension": [
  {"url": "https://vendor.test/maiden-name", "valueString": "King"}]}"#,
        correction: ("https://vendor.test/maiden-name", "http://hl7.org/fhir/StructureDefinition/patient-mothersMaidenName"),
    }

    /// An extension has one of HL7's URLs, but HL7 defines no such extension for this release.
    ///
    /// HL7's own extensions are built in, so the URL is misspelt, or belongs to another release.
    /// See <https://hl7.org/fhir/extensions/extension-registry.html>.
    UNKNOWN_TO_HL7 = "extension/unknown-to-hl7", Warning {
        example: r#"{"resourceType": "Patient", "extension": [{
  "url": "http://hl7.org/fhir/StructureDefinition/patient-motherMaidenName", "valueString": "King"}]}"#,
        correction: ("motherMaiden", "mothersMaiden"),
    }

    /// A modifier extension is not known.
    ///
    /// It may change what the resource means, so no reader may pass over it. Load the guide that
    /// defines it. See <https://hl7.org/fhir/R5/extensibility.html#modifierExtension>.
    UNKNOWN_MODIFIER = "extension/unknown-modifier", Error {
        example: r#"{"resourceType": "Patient", "modifierExtension": [
  {"url": "https://vendor.test/reviewed", "valueBoolean": true}]}"#,
        correction: ("modifierExtension", "extension"),
    }

    /// An extension's `url` cannot be that of an extension's definition.
    ///
    /// It is an absolute URL without a version, and what it names is an extension.
    /// See <https://hl7.org/fhir/R5/extensibility-definitions.html#Extension.url>.
    URL = "extension/url", Error {
        example: r#"{"resourceType": "Patient", "extension": [
  {"url": "patient-mothersMaidenName", "valueString": "King"}]}"#,
        correction: ("patient-", "http://hl7.org/fhir/StructureDefinition/patient-"),
    }
}

pub(super) fn is_modifier(extension: Node) -> bool {
    extension.name() == "modifierExtension"
}

/// A finding that points at the extension's `url`.
pub(super) fn at_url(kind: &FindingKind, extension: Node, message: impl Into<String>) -> Finding {
    let url = extension.child("url").unwrap_or(extension);
    Finding::new(kind, extension, message).at(url.span())
}

pub(super) fn malformed_url(extension: Node, url: &str) -> Option<Finding> {
    if !canonical::is_absolute(url) {
        let message = format!("the extension's url {} is not absolute", quote(url));
        let help = "write the whole canonical URL of its definition";
        return Some(at_url(&URL, extension, message).help(help));
    }
    if url.contains('|') {
        let message = "an extension's url cannot name a version";
        return Some(at_url(&URL, extension, message).help("remove the | and what follows it"));
    }
    None
}

pub(super) fn not_an_extension(extension: Node, url: &str) -> Finding {
    at_url(&URL, extension, format!("{} defines no extension", quote(url)))
}

/// For an extension whose meaning is not known. A reader may pass over any but a modifier.
pub(super) fn not_understood(kind: &FindingKind, extension: Node, message: String) -> Finding {
    at_url(if is_modifier(extension) { &UNKNOWN_MODIFIER } else { kind }, extension, message)
}

pub(super) fn unknown(catalogue: &Catalogue, extension: Node, url: &str) -> Finding {
    let release = extension.tree.release;
    let package = release.missing_package(url);
    if url.starts_with(TOOLS_CANONICAL)
        && !is_modifier(extension)
        && let Some(package) = &package
    {
        return of_the_publisher(extension).help(package.advice());
    }
    let noun = if is_modifier(extension) { "modifier extension" } else { "extension" };
    let message = format!("the {noun} {} is not known", quote(url));
    let is_hl7s = package.is_none() && is_in_hl7s_domain(url);
    let kind = if is_hl7s { &UNKNOWN_TO_HL7 } else { &UNKNOWN };
    let finding = not_understood(kind, extension, message).error_to_hl7(!is_spared_by_hl7(url));
    if let Some(others) = other_releases(catalogue, "it exists", |it| it.has_structure(url)) {
        return others.add_to(finding);
    }
    if package.is_some() {
        return with_advice_to_load(finding, release, url);
    }
    if !is_hl7s {
        return finding
            .help("check the URL, or load the guide that defines it")
            .needs(Setting::Guide);
    }
    match meant(release, url) {
        Some(meant) => finding.help(format!("did you mean \"{meant}\"?")),
        None => finding.help("check the URL letter by letter; HL7's own extensions are built in"),
    }
}

fn is_in_hl7s_domain(url: &str) -> bool {
    let address = url.split_once("://").map_or(url, |(_, rest)| rest);
    address.trim_start_matches("www.").to_ascii_lowercase().starts_with("hl7.org/")
}

/// The URL of an extension whose id is that of `url`, but for letter case and punctuation.
fn meant(release: &Release, url: &str) -> Option<String> {
    let namesake = release.named(canonical::tail(url))?;
    let is_extension = namesake.type_name == "Extension" && namesake.is_profile;
    is_extension.then(|| canonical::expand(&namesake.url).into_owned())
}

/// HL7's validator rejects every unknown extension but those of examples, DICOM and its own tools.
fn is_spared_by_hl7(url: &str) -> bool {
    let is_of_domain = ["example.org", "acme.com", "nema.org"].iter().any(|it| url.contains(it));
    is_of_domain && url.starts_with("http") || url.starts_with(TOOLS_CANONICAL)
}

/// The IG Publisher adds many of these to all that it publishes, so a file hears of them once.
fn of_the_publisher(extension: Node) -> Finding {
    let doubt = Doubt::Other("the package that defines it is not loaded".to_owned());
    Finding::not_checked(extension.tree.root(), "the IG Publisher's own markup", doubt)
        .severity(Severity::Info)
}

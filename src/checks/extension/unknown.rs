//! Words an extension that has no definition.

use super::{is_modifier, not_understood};
use crate::checks::shared::releases::in_other_releases;
use crate::definitions::package::TOOLS_CANONICAL;
use crate::definitions::{Catalogue, Severity};
use crate::diagnostic::Finding;
use crate::element::Node;
use crate::fhirpath::Doubt;
use crate::wording::quote;

pub(super) fn finding(catalogue: &Catalogue, extension: Node, url: &str) -> Finding {
    let advice = catalogue.missing_package(url).map(|package| package.advice());
    if url.starts_with(TOOLS_CANONICAL)
        && !is_modifier(extension)
        && let Some(advice) = advice
    {
        return of_the_publisher(extension).help(advice);
    }
    let kind = if is_modifier(extension) { "modifier extension" } else { "extension" };
    let finding = not_understood(extension, format!("the {kind} {} is not known", quote(url)))
        .error_to_hl7(!is_spared_by_hl7(url));
    if let Some(help) = in_other_releases(catalogue, "it exists", |it| it.has_structure(url)) {
        return finding.help(help);
    }
    match advice {
        Some(advice) => finding.help(&advice).lacks(advice),
        None => finding.help("check the URL, or load the guide that defines it with --ig"),
    }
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

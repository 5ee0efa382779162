//! The parts of a complex extension.

use crate::checks::context::Context;
use crate::checks::shared::profiles::extension_url;
use crate::definitions::{Rule, canonical};
use crate::diagnostic::{Finding, declare_findings};
use crate::element::Node;
use crate::wording::{self, quote};

declare_findings! {
    /// A complex extension has a part that its definition does not list.
    ///
    /// A part's `url` is a plain name, which means something only within that definition.
    /// See <https://hl7.org/fhir/R5/extensibility.html#complex>.
    UNKNOWN_PART = "extension/unknown-part", Error {
        example: r#"{"resourceType": "Patient", "extension": [{
  "url": "http://hl7.org/fhir/StructureDefinition/patient-nationality",
  "extension": [{"url": "cod", "valueCodeableConcept": {"text": "Chilean"}}]}]}"#,
        correction: (r#""cod""#, r#""code""#),
    }
}

/// Each part that goes by a plain name is one that the definition lists.
pub(super) fn check<'a>(context: &mut Context<'_, 'a>, extension: Node<'a>, rule: &'a Rule) {
    let parts = extension.all("extension");
    let Some(listed) = rule.find_child("extension") else { return };
    if parts.is_empty() || listed.definition.max == Some(0) {
        return;
    }
    let named = |slice| Some((extension_url(extension.tree.release, slice)?, slice));
    let known: Vec<(String, &Rule)> = listed.slices.iter().filter_map(named).collect();
    let names = || known.iter().map(|(name, _)| name.as_str());
    for (part, url) in parts.filter_map(|part| Some((part, part.child("url")?))) {
        let Some(name) = url.text().filter(|name| !canonical::is_absolute(name)) else { continue };
        if let Some((_, slice)) = known.iter().find(|(known, _)| known == name) {
            check(context, part, slice);
        } else if !known.is_empty() {
            let help = wording::did_you_mean(name, names())
                .unwrap_or_else(|| format!("its parts are {}", wording::list(names(), "and")));
            let whole = rule.slice_name.as_ref().unwrap_or(&rule.origin.name);
            let message = format!("the extension {whole} has no part {}", quote(name));
            let finding = Finding::new(&UNKNOWN_PART, extension, message).at(url.span());
            context.report(finding.help(help).from(&rule.origin));
        }
    }
}

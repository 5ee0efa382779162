//! Whether an item meets the profiles that a definition gives its type.

use std::sync::Arc;

use crate::checks::context::{Context, Verdict};
use crate::checks::shared::profiles::{example_profile, follow, with_advice_to_load};
use crate::definitions::{Link, Origin, Profile, canonical};
use crate::diagnostic::{Finding, declare_findings};
use crate::element::Node;
use crate::fhirpath::Doubt;
use crate::wording;

declare_findings! {
    /// An element meets none of the profiles that its definition offers for its type.
    ///
    /// Any one of them is enough. The help gives the first reason why the first of them fails.
    /// See <https://hl7.org/fhir/R5/elementdefinition-definitions.html#ElementDefinition.type.profile>.
    NOT_MET = "profile/not-met", Error {
        example: r#"{"resourceType": "Observation", "status": "final", "code": {"text": "Falls"},
 "valueQuantity": {"comparator": "<", "value": 2}}"#,
        correction: (r#""comparator": "<", "#, ""),
        other_files: &[("profile.json", example_profile!("Observation", r#"{"path": "Observation.value[x]", "type": [{"code": "Quantity", "profile": [
   "http://hl7.org/fhir/StructureDefinition/SimpleQuantity",
   "http://hl7.org/fhir/StructureDefinition/MoneyQuantity"]}]}"#))],
        arguments: &["--profile", "profile.json"],
    }
}

/// One profile is applied, so that its findings show; of several, any one is enough.
pub fn check<'a>(
    context: &mut Context<'_, 'a>,
    node: Node<'a>,
    links: &'a [Link<Profile>],
    origin: &Arc<Origin>,
) {
    if links.is_empty() {
        return;
    }
    let profiles: Vec<&Profile> =
        links.iter().filter_map(|link| follow(context, node, link)).collect();
    let verdict = match profiles[..] {
        [only] if links.len() == 1 && node.shape().is_a(&only.type_name) => {
            return context.apply_profile(node, only);
        }
        _ => Verdict::any(profiles.iter().map(|profile| context.conforms(node, profile))),
    };
    let names = || wording::list(links.iter().map(|link| canonical::tail(link.url())), "or");
    let what = || format!("whether {} conforms to {}", node.name(), names());
    let finding = match verdict {
        Some(Verdict::Conforms) => return,
        Some(Verdict::Unknown(doubt)) => Finding::not_checked(node, &what(), doubt),
        Some(Verdict::Fails(cause)) if profiles.len() == links.len() => {
            let message = format!(
                "{} requires {} to conform to {}, and it does not",
                origin.name,
                node.name(),
                names()
            );
            Finding::new(&NOT_MET, node, message).because(&cause)
        }
        // An extension without a definition is reported as such.
        _ if node.shape().is_a("Extension") => return,
        _ => {
            let release = node.tree.release;
            let absent = links.iter().find(|link| release.follow_profile(link).is_none());
            let doubt = Doubt::Other("the profile is not loaded".to_owned());
            let finding = Finding::not_checked(node, &what(), doubt);
            with_advice_to_load(finding, release, absent.unwrap_or(&links[0]).url())
        }
    };
    context.report(finding.from(origin));
}

//! Whether an item meets the profiles that a definition gives its type.

use std::sync::Arc;

use crate::checks::context::{Context, Verdict};
use crate::checks::shared::profiles::{follow, for_want_of};
use crate::definitions::{Link, Origin, Profile, canonical};
use crate::diagnostic::{Finding, rules};
use crate::element::Node;
use crate::fhirpath::Doubt;
use crate::wording;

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
            Finding::error(&rules::PROFILE, node, message).because(&cause)
        }
        // An extension without a definition is reported as such.
        _ if node.shape().is_a("Extension") => return,
        _ => {
            let release = node.tree.release;
            let absent = links.iter().find(|link| release.follow_profile(link).is_none());
            let doubt = Doubt::Other("the profile is not loaded".to_owned());
            let finding = Finding::not_checked(node, &what(), doubt);
            for_want_of(finding, release, absent.unwrap_or(&links[0]).url())
        }
    };
    context.report(finding.from(origin));
}

//! Applies the profiles that a resource names in `meta.profile`.

use super::context::Context;
use super::shared::profiles::{declared_profiles, for_want_of};
use crate::definitions::canonical;
use crate::diagnostic::{Finding, rules};
use crate::element::Node;
use crate::wording;

pub fn check<'a>(context: &mut Context<'_, 'a>, resource: Node<'a>) {
    for (item, profile) in declared_profiles(resource) {
        match profile {
            Some(profile) if resource.shape().is_a(&profile.type_name) => {
                context.apply_profile(resource, profile)
            }
            Some(profile) => {
                let found = wording::a(resource.shape().type_name());
                let message = format!(
                    "the profile {} is for {}, but this is {found}",
                    profile.origin.name, profile.type_name
                );
                context.report(
                    Finding::error(&rules::PROFILE, item, message)
                        .help("remove it, or name a profile of this type"),
                );
            }
            None => context.report(unknown(item)),
        }
    }
}

fn unknown(item: Node) -> Finding {
    let (release, url) = (item.tree.release, item.text().unwrap_or_default());
    let message = format!(
        "the profile {} is not known in FHIR {}, so it was not applied",
        wording::quote(url),
        release.version
    );
    let finding = Finding::warning(&rules::PROFILE, item, message);
    let loaded = release.structure(canonical::split(url).0);
    if let Some(version) = loaded.and_then(|profile| profile.version.as_ref()) {
        let help = format!("version {version} is loaded; name that one, or load yours with --ig");
        return finding.help(help);
    }
    // A namesake is no better guess than the package that the URL leads to.
    match release.named(canonical::tail(url)).filter(|_| release.missing_package(url).is_none()) {
        Some(namesake) => {
            let other = canonical::expand(&namesake.url);
            finding.help(format!("did you mean \"{other}\"? If not, load its guide with --ig"))
        }
        None => for_want_of(finding, release, url),
    }
}

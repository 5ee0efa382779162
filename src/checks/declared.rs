//! Applies the profiles that a resource names in `meta.profile`.

use super::context::Context;
use super::shared::profiles::declared_profiles;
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
    let loaded =
        release.profile(canonical::split(url).0).and_then(|profile| profile.version.as_ref());
    let namesake = || {
        release
            .named(canonical::tail(url))
            .map(|listing| canonical::expand(&listing.url).into_owned())
    };
    let help = match (loaded, namesake()) {
        (Some(version), _) => {
            format!("version {version} is loaded; name that one, or load yours with --ig")
        }
        (None, Some(other)) => {
            format!("did you mean \"{other}\"? If not, load its guide with --ig")
        }
        (None, None) => "load the guide that defines it with --ig".to_owned(),
    };
    let message = format!(
        "the profile {} is not known in FHIR {}, so it was not applied",
        wording::quote(url),
        release.version
    );
    Finding::warning(&rules::PROFILE, item, message).help(help)
}

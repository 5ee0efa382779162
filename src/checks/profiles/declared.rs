//! Applies the profiles that a resource names in `meta.profile`.

use crate::checks::context::Context;
use crate::checks::shared::profiles::{declared_profiles, for_want_of};
use crate::definitions::{Release, canonical};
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
    match release.missing_package(url).is_none().then(|| meant(release, url)).flatten() {
        Some(other) => {
            finding.help(format!("did you mean \"{other}\"? If not, load its guide with --ig"))
        }
        None => for_want_of(finding, release, url),
    }
}

/// The URL of a profile with the same id, or of one of the same guide whose id is nearly that.
fn meant(release: &Release, url: &str) -> Option<String> {
    let id = canonical::tail(url);
    if let Some(namesake) = release.named(id) {
        return Some(canonical::expand(&namesake.url).into_owned());
    }
    let guide = url.strip_suffix(id)?;
    let ids = release.profile_urls().iter().filter_map(|known| known.strip_prefix(guide));
    wording::slips_for(id, ids).first().map(|near| format!("{guide}{near}"))
}

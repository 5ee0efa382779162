//! What a profile asks for: as the least resource that meets it, and as an outline to read.
//!
//! Nothing here needs a file system or a terminal.

mod demands;
mod draft;
mod listing;
#[cfg(feature = "cli")]
mod outline;
mod primitive;
mod repair;
#[cfg(test)]
mod tests;

pub use listing::{Listed, list_profiles};
#[cfg(feature = "cli")]
pub use outline::{Outline, Requirement};

use self::demands::Demands;
use self::draft::Plan;
use crate::definitions::{Catalogue, Profile, Release, canonical};

/// Why there is no skeleton for a profile.
#[derive(Debug, thiserror::Error)]
pub enum NoSkeleton {
    #[error("the profile {0} is faulty: {1}")]
    Faulty(String, String),
    #[error("{0} is abstract, so nothing can be of just that type; name a type such as Evidence")]
    Abstract(String),
}

/// The least resource that meets the profile, as JSON, with placeholders for what a person must say.
pub fn skeleton(
    catalogue: &Catalogue,
    release: &Release,
    profile: &Profile,
) -> Result<String, NoSkeleton> {
    let root = Demands::of_profile(release, profile).ok_or_else(|| {
        NoSkeleton::Faulty(profile.origin.name.clone(), profile.faults.join("; "))
    })?;
    if root.shape.is_abstract {
        return Err(NoSkeleton::Abstract(profile.type_name.clone()));
    }
    let plan = Plan { root, claims: claims(catalogue, release, profile), extras: Vec::new() };
    Ok(repair::meet_invariants(catalogue, profile, plan))
}

/// Of the releases that have a profile, the one to write for: the latest for a built-in profile,
/// and for a user's own the one that validation tries first.
pub fn preferred_edition<'c>(
    editions: impl IntoIterator<Item = (&'c Release, &'c Profile)>,
) -> Option<(&'c Release, &'c Profile)> {
    let mut editions = editions.into_iter().peekable();
    editions
        .next_if(|(_, profile)| profile.origin.file.is_some())
        .or_else(|| editions.max_by_key(|(release, _)| &release.version))
}

/// What `meta.profile` says. It has a version where the file could else be read as another release.
fn claims(catalogue: &Catalogue, release: &Release, profile: &Profile) -> Vec<String> {
    let url = &profile.origin.url;
    let tried_first = catalogue.releases().iter().take_while(|it| it.version != release.version);
    let mut rivals = tried_first.filter(|it| it.has_type(&profile.type_name));
    let has_rival = profile.origin.file.is_none() && rivals.any(|it| it.has_structure(url));
    let of_type = || format!("{}|{}", canonical::expand(&profile.type_name), release.version);
    match (has_rival, &profile.version) {
        (false, _) if profile.is_type => Vec::new(),
        (false, _) => vec![url.clone()],
        (true, Some(version)) => vec![format!("{url}|{version}")],
        (true, None) => vec![url.clone(), of_type()],
    }
}

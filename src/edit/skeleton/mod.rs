//! What a profile asks for: as the least resource that meets it, and as an outline to read.
//!
//! Nothing here needs a file system or a terminal.

mod demands;
mod invariants;
mod listing;
#[cfg(feature = "cli")]
mod outline;
mod primitive;
mod statistic;
#[cfg(test)]
mod tests;
mod write;

use std::sync::Arc;

use indexmap::IndexSet;
pub use listing::{Listed, list_profiles};
#[cfg(feature = "cli")]
pub use outline::{Outline, Requirement};

use self::demands::Demands;
use self::statistic::Statistic;
use self::write::Plan;
use crate::definitions::{Catalogue, Profile, Release, canonical};
use crate::diagnostic::Finding;
use crate::engine::{Engine, Wanted};
use crate::wording;

/// The least resource that meets some profiles.
pub struct Skeleton {
    /// JSON, with placeholders for what a person must say.
    pub text: String,
    /// The ways in which it falls short of what was asked for.
    pub warnings: Vec<String>,
    /// Set for a datatype. That is no resource, so its file can only be validated against a profile.
    pub datatype: Option<String>,
}

/// Why there is no skeleton.
#[derive(Debug, thiserror::Error)]
pub enum NoSkeleton {
    #[error("the profile {0} is faulty: {1}")]
    Faulty(String, String),
    #[error("{0} is abstract, so nothing can be of just that type; name a type such as Evidence")]
    Abstract(String),
    #[error("one resource cannot be both {0} and {1}")]
    DifferentTypes(String, String),
    #[error("no one release has {0}")]
    NoCommonRelease(String),
    #[error("no valid resource could be made for {profiles}: {reason}")]
    Invalid { profiles: String, reason: String },
    #[error("{0} is no statistic that can be added; name one of {EXAMPLES}", EXAMPLES = statistic::EXAMPLES)]
    UnknownStatistic(String),
    #[error("{0} has no place for a statistic; name a profile of Evidence, in FHIR R4B or later")]
    NoPlaceForStatistic(String),
}

impl Skeleton {
    /// `statistic` names a measure, such as "rr", whose variables, estimate and interval are added.
    pub fn new(
        engine: &Engine,
        wanted: &[Arc<Wanted>],
        statistic: Option<&str>,
    ) -> Result<Self, NoSkeleton> {
        let statistic = statistic.map(Statistic::named).transpose()?;
        let (release, profiles) = preferred_release(engine, wanted)?;
        Self::in_release(&engine.catalogue, release, &profiles, statistic)
    }

    fn in_release(
        catalogue: &Catalogue,
        release: &Release,
        profiles: &[&Profile],
        statistic: Option<Statistic>,
    ) -> Result<Self, NoSkeleton> {
        let mut plan =
            Plan::new(demands_of(release, profiles)?, claims(catalogue, release, profiles));
        let pattern = statistic.map(|it| it.pattern(&plan.root)).transpose()?;
        if let Some(pattern) = &pattern {
            statistic::add(&mut plan, pattern);
        }
        let shape = plan.root.shape;
        let (text, errors) = invariants::meet(catalogue, profiles, plan);
        let describe = |error: &Finding| format!("{}: {}", error.path, error.message);
        // What is made of a datatype, a plain type or the user's own profile is still a start.
        let is_offered = shape.is_resource()
            && profiles.iter().all(|profile| profile.origin.file.is_none())
            && profiles.iter().any(|profile| !profile.is_type);
        if is_offered && let Some(error) = errors.first() {
            let profiles = wording::list(profiles.iter().map(|it| &it.origin.name), "and");
            return Err(NoSkeleton::Invalid { profiles, reason: describe(error) });
        }
        let mut warnings = Vec::new();
        for profile in profiles {
            let warn =
                |fault| format!("the profile {} is met only in part: {fault}", profile.origin.name);
            warnings.extend(profile.faults.iter().map(warn));
        }
        warnings.extend(errors.iter().map(|it| format!("this is not yet valid: {}", describe(it))));
        let datatype = (!shape.is_resource()).then(|| shape.path.clone());
        Ok(Self { text, warnings, datatype })
    }
}

/// Of the releases that have all the profiles, the one to write for: the latest if they are built
/// in, and else the one that validation tries first.
fn preferred_release<'e>(
    engine: &'e Engine,
    wanted: &[Arc<Wanted>],
) -> Result<(&'e Release, Vec<&'e Profile>), NoSkeleton> {
    let catalogue = &engine.catalogue;
    let releases = catalogue.releases().iter().enumerate();
    let in_use = releases.filter(|(index, _)| engine.pinned.is_none_or(|pinned| pinned == *index));
    let with_profiles = |(index, release)| {
        let profiles: Option<Vec<&Profile>> =
            wanted.iter().map(|it| it.profile(catalogue, index)).collect();
        Some((release, profiles?))
    };
    let mut editions = in_use.filter_map(with_profiles).peekable();
    editions
        .next_if(|(_, profiles)| profiles.iter().any(|profile| profile.origin.file.is_some()))
        .or_else(|| editions.max_by_key(|(release, _): &(&Release, _)| &release.version))
        .ok_or_else(|| {
            NoSkeleton::NoCommonRelease(wording::list(wanted.iter().map(|it| &it.text), "and"))
        })
}

fn demands_of<'r>(
    release: &'r Release,
    profiles: &[&'r Profile],
) -> Result<Demands<'r>, NoSkeleton> {
    let mut all: Option<(Demands, &Profile)> = None;
    for &profile in profiles {
        let faulty = || NoSkeleton::Faulty(profile.origin.name.clone(), profile.faults.join("; "));
        let own = Demands::of_profile(release, profile).ok_or_else(faulty)?;
        all = Some(match all {
            None => (own, profile),
            Some((earlier, first)) => {
                let name = |it: &Profile| {
                    let of_type = wording::a(&it.type_name);
                    if it.is_type { of_type } else { format!("{of_type} ({})", it.origin.name) }
                };
                let different = || NoSkeleton::DifferentTypes(name(first), name(profile));
                (earlier.and(own).ok_or_else(different)?, first)
            }
        });
    }
    match all {
        Some((demands, _)) if !demands.shape.is_abstract => Ok(demands),
        Some((demands, _)) => Err(NoSkeleton::Abstract(demands.shape.path.clone())),
        None => Err(NoSkeleton::Abstract("Resource".to_owned())),
    }
}

/// What `meta.profile` says. It has a version where the file could else be read as another release.
fn claims(catalogue: &Catalogue, release: &Release, profiles: &[&Profile]) -> Vec<String> {
    let (mut urls, mut of_release) = (IndexSet::new(), None);
    for profile in profiles {
        let url = &profile.origin.url;
        let tried_first =
            catalogue.releases().iter().take_while(|it| it.version != release.version);
        let mut rivals = tried_first.filter(|it| it.has_type(&profile.type_name));
        let has_rival = profile.origin.file.is_none() && rivals.any(|it| it.has_structure(url));
        urls.insert(match (has_rival, &profile.version) {
            (false, _) if profile.is_type => continue,
            (false, _) => url.clone(),
            (true, Some(version)) => format!("{url}|{version}"),
            (true, None) => {
                of_release =
                    Some(format!("{}|{}", canonical::expand(&profile.type_name), release.version));
                url.clone()
            }
        });
    }
    urls.extend(of_release);
    urls.into_iter().collect()
}

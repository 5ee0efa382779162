//! The releases and profiles that there are to choose from, and a start on a new resource.

use serde::Serialize;

use super::{Error, Validator};
use crate::definitions;
use crate::edit::skeleton;
use crate::engine::Wanted;
use crate::run::with_stack;

/// A release of FHIR.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Release {
    /// What [`Builder::fhir_version`](crate::Builder::fhir_version) calls it, such as `r5`.
    pub name: String,
    /// What a report calls it, such as `5.0.0`.
    pub version: String,
}

/// A profile that can be asked for.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Profile {
    /// What [`Builder::profile`](crate::Builder::profile) calls it.
    pub id: String,
    /// For people; empty if it has none.
    pub title: String,
    /// The type that it constrains, such as `Evidence`.
    #[serde(rename = "type")]
    pub type_name: String,
    /// The name of each release that has it.
    pub releases: Vec<String>,
}

impl Validator {
    /// The releases that a resource may be read as, in the order that they are tried.
    pub fn releases(&self) -> Vec<Release> {
        let describe = |(_, it): (_, &definitions::Release)| Release {
            name: it.alias.clone(),
            version: it.version.clone(),
        };
        self.engine().releases_in_use().map(describe).collect()
    }

    /// The profiles of those releases and of the loaded guides, as `ebm-validate profiles` lists them.
    pub fn profiles(&self) -> Vec<Profile> {
        let listed =
            skeleton::list_profiles(self.engine().releases_in_use().map(|(_, release)| release));
        let describe = |it: skeleton::Listed| Profile {
            id: it.id,
            title: it.title,
            type_name: it.type_name,
            releases: it.releases.into_iter().map(str::to_owned).collect(),
        };
        listed.into_iter().map(describe).collect()
    }

    /// The least resource that meets a profile, as `ebm-validate new` writes it: JSON, with
    /// placeholders for what a person must say.
    ///
    /// # Errors
    ///
    /// If the profile is unknown, abstract or faulty.
    pub fn skeleton(&self, profile: &str) -> Result<String, Error> {
        with_stack(|| {
            let (catalogue, pinned) = (&self.engine().catalogue, self.engine().pinned);
            let wanted = Wanted::find(catalogue, pinned, profile).map_err(Error::new)?;
            let editions = self
                .engine()
                .releases_in_use()
                .filter_map(|(index, release)| Some((release, wanted.profile(catalogue, index)?)));
            let (release, edition) = skeleton::preferred_edition(editions)
                .ok_or_else(|| Error::new(format!("there is no profile {profile}")))?;
            skeleton::skeleton(catalogue, release, edition).map_err(Error::new)
        })
    }
}

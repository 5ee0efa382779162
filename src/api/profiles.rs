//! The releases and profiles that there are to choose from, and a start on a new resource.

use std::sync::Arc;

use serde::Serialize;

use super::{Error, Validator};
use crate::definitions;
use crate::edit::skeleton::{self, Skeleton};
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
    /// It is false for a datatype, whose skeleton is only a part of a resource.
    #[serde(rename = "isResource")]
    pub is_resource: bool,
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
            is_resource: it.is_resource,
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
        self.skeleton_of(&[profile], None)
    }

    /// As [`Self::skeleton`], for a resource that meets several profiles. A `statistic` such as `rr`
    /// adds that measure's variables, estimate and interval, as `new --statistic` does.
    ///
    /// # Errors
    ///
    /// If a profile is unknown, abstract or faulty, if no resource can meet them all, or if the
    /// statistic is unknown or has no place in them.
    pub fn skeleton_of(&self, profiles: &[&str], statistic: Option<&str>) -> Result<String, Error> {
        let engine = self.engine();
        let find = |name: &&str| Wanted::find(&engine.catalogue, engine.pinned, name).map(Arc::new);
        let profiles = if profiles.is_empty() { &["Evidence"] } else { profiles };
        with_stack(|| {
            let wanted: Vec<_> =
                profiles.iter().map(find).collect::<Result<_, _>>().map_err(Error::new)?;
            Ok(Skeleton::new(engine, &wanted, statistic).map_err(Error::new)?.text)
        })
    }
}

//! Makes an engine from what the user asked for.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Engine;
use super::policy::Policy;
use super::wanted::{UnknownProfile, Wanted};
use crate::checks::{Compiled, Options};
use crate::definitions::package::cache::Cache;
use crate::definitions::package::{LoadError, Loader};
use crate::definitions::{Catalogue, UnknownRelease, canonical};
use crate::diagnostic::Setting;

#[derive(Debug, Clone, Default)]
pub struct Setup {
    /// `None` or `auto` to take it from the guides, or else from each file.
    pub fhir_version: Option<String>,
    /// The last wins.
    pub guides: Vec<Guide>,
    pub profiles: Vec<String>,
    pub package_cache: Option<PathBuf>,
    /// Whether an archive's imported form is cached on disk for the next run.
    pub keeps_guides_unpacked: bool,
    pub options: Options,
    pub policy: Policy,
}

#[derive(Debug, Clone)]
pub enum Guide {
    /// Also `name#version`, for a package in the cache.
    Path(PathBuf),
    /// An archive, or one definition.
    Bytes { name: String, bytes: Vec<u8> },
}

impl Guide {
    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::Path(path) => Some(path),
            Self::Bytes { .. } => None,
        }
    }
}

#[derive(Debug, thiserror::Error)]
pub enum SetupError {
    #[error(transparent)]
    Load(#[from] LoadError),
    #[error(transparent)]
    Release(#[from] UnknownRelease),
    #[error(transparent)]
    Profile(#[from] UnknownProfile),
    #[error(
        "{0} is not one StructureDefinition with a url; load it as a guide, and name the profile by its id"
    )]
    NotOneProfile(String),
}

impl SetupError {
    /// The setting that the end of the message speaks of.
    pub fn needs(&self) -> Option<Setting> {
        match self {
            Self::Load(_) => None,
            Self::Release(_) | Self::NotOneProfile(_) => Some(Setting::Guide),
            Self::Profile(error) => Some(error.needs.clone()),
        }
    }
}

impl Setup {
    /// The engine, and what the user should know of the guides that were loaded.
    pub fn build(&self) -> Result<(Engine, Vec<String>), SetupError> {
        let mut loader = Loader::new(Cache::at(self.package_cache.as_deref()));
        if self.keeps_guides_unpacked {
            loader.keep_archives_unpacked();
        }
        for guide in &self.guides {
            match guide {
                Guide::Path(path) => loader.load(path)?,
                Guide::Bytes { name, bytes } => Some(loader.load_bytes(name, bytes.clone())?),
            };
        }
        let profiles: Vec<String> = self
            .profiles
            .iter()
            .map(|text| name_of_profile(&mut loader, text))
            .collect::<Result<_, _>>()?;
        let mut catalogue = Catalogue::new(&loader.finish());
        let pinned = match self
            .fhir_version
            .as_deref()
            .filter(|version| !version.eq_ignore_ascii_case("auto"))
        {
            Some(version) => Some(catalogue.pin(version)?),
            None => loader.fhir_version().map(|version| catalogue.pin(&version)).transpose()?,
        };
        let profiles = profiles
            .iter()
            .map(|text| Wanted::find(&catalogue, pinned, text).map(Arc::new))
            .collect::<Result<_, _>>()?;
        let (options, policy) = (self.options, self.policy.clone());
        let compiled = Compiled::default();
        let engine =
            Engine { catalogue, compiled, pinned, profiles, options, policy, server: None };
        Ok((engine, loader.notices))
    }
}

/// A profile that is given as a file is loaded, and then goes by its URL.
fn name_of_profile(loader: &mut Loader, text: &str) -> Result<String, SetupError> {
    let path = Path::new(text);
    let is_file_name = !canonical::is_absolute(text)
        && path
            .extension()
            .is_some_and(|it| it.eq_ignore_ascii_case("json") || it.eq_ignore_ascii_case("xml"));
    if !is_file_name && !path.is_file() {
        return Ok(text.to_owned());
    }
    let listings: Vec<_> =
        loader.load(path)?.iter().flat_map(|package| package.listings()).collect();
    let mut own = listings.iter().filter(|listing| !listing.url.contains('#'));
    // The profiles that it contains are listed twice, once under `#`.
    let is_contained = |id: &str| listings.iter().any(|it| it.id == id && it.url.contains('#'));
    match (own.find(|it| !is_contained(&it.id)), own.find(|it| !is_contained(&it.id))) {
        (Some(only), None) => Ok(canonical::expand(&only.url).into_owned()),
        _ => Err(SetupError::NotOneProfile(text.to_owned())),
    }
}

//! The flags that say where definitions come from, which most commands take.

use std::path::PathBuf;

use clap::{Args, ValueHint};

use super::{Outcome, terminal};
use crate::engine::{Guide, Setup};
use crate::project::{ConfigFile, Overrides, Project};

#[derive(Debug, Args)]
pub struct Definitions {
    /// auto, r4, r4b, r5, r6-ballot3 (also r6), r6-ballot5, or a number such as 4.4.0 [default: auto]
    #[arg(long, value_name = "VERSION")]
    pub fhir_version: Option<String>,
    /// Load a package .tgz, a folder, one definition, or name#version from the package cache
    #[arg(long = "ig", value_name = "SOURCE", value_hint = ValueHint::AnyPath)]
    pub guides: Vec<PathBuf>,
    /// The FHIR package cache [default: ~/.fhir/packages]
    #[arg(long, value_name = "FOLDER")]
    pub package_cache: Option<PathBuf>,
    /// Use this configuration [default: the nearest ebm-validate.toml]
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
    /// Use no configuration file
    #[arg(long, conflicts_with = "config")]
    pub no_config: bool,
}

impl Definitions {
    pub fn overrides(&self) -> Overrides {
        let config = match &self.config {
            Some(path) => ConfigFile::Named(path.clone()),
            None if self.no_config => ConfigFile::None,
            None => ConfigFile::Nearest(".".into()),
        };
        let setup = Setup {
            fhir_version: self.fhir_version.clone(),
            guides: self.guides.iter().cloned().map(Guide::Path).collect(),
            package_cache: self.package_cache.clone(),
            keeps_guides_unpacked: true,
            ..Setup::default()
        };
        Overrides { config, setup, ..Overrides::default() }
    }

    pub fn open(&self) -> Outcome<Project> {
        open(self.overrides())
    }
}

/// Opens the project, and passes on what loading it had to say.
pub fn open(overrides: Overrides) -> Outcome<Project> {
    let project = Project::open(overrides)?;
    project.notices.iter().for_each(|notice| terminal::say("warning", notice));
    Ok(project)
}

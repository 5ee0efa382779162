//! The flags that say where definitions come from, which most commands take.

use std::path::PathBuf;

use clap::{Args, ValueHint};

use super::{Outcome, terminal};
use crate::diagnostic::Setting;
use crate::engine::{Guide, Setup};
use crate::project::{ConfigFile, Overrides, Project};
use crate::run::Run;

#[derive(Debug, Clone, Args)]
pub struct Definitions {
    /// auto, r4, r4b, r5, r6-ballot1, r6-ballot2, r6-ballot3 (also r6), r6-ballot5, or a number such as 4.4.0 [default: auto]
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
    /// Say on standard error which settings and guides are used, and why each file has its release
    #[arg(long, short)]
    pub verbose: bool,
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
        Ok(self.run()?.project)
    }

    pub fn run(&self) -> Outcome<Run> {
        self.run_with(self.overrides())
    }

    /// Opens a run, and passes on what loading it had to say.
    pub fn run_with(&self, overrides: Overrides) -> Outcome<Run> {
        if self.verbose {
            terminal::show_log();
        }
        let mut run = Run::open(overrides).map_err(|error| match &error.needs {
            Some(setting) => format!("{error} ({})", flag_for(setting)),
            None => error.to_string(),
        })?;
        run.word_setting = |setting| Some(flag_for(setting));
        for notice in &run.project.notices {
            terminal::say("warning", notice);
        }
        Ok(run)
    }
}

fn flag_for(setting: &Setting) -> String {
    let flag = match setting {
        Setting::Release(alias) => {
            return format!("--fhir-version {alias}, or fhir-version in ebm-validate.toml");
        }
        Setting::Guide => "--ig",
        Setting::CheckReferences => "--check-references",
        Setting::SkipNonFhir => "--skip-non-fhir",
        Setting::AllowErrors => "--allow-errors",
        Setting::Fix => "--fix",
    };
    flag.to_owned()
}

//! An engine with all that the configuration and the folders say of files.

use std::path::{Path, PathBuf};

use super::assigned::Assigned;
use super::baseline::Baseline;
use super::config;
use super::globs::{Globs, normalise};
use super::settings::Overrides;
use super::sushi::{self, SourceFolders};
use crate::diagnostic::Setting;
use crate::engine::{Engine, Guide, Placement, SetupError};

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{0}")]
    Config(String),
    #[error(transparent)]
    Setup(#[from] SetupError),
}

impl Error {
    pub fn needs(&self) -> Option<Setting> {
        match self {
            Self::Config(_) => None,
            Self::Setup(error) => error.needs(),
        }
    }
}

pub struct Project {
    pub engine: Engine,
    /// What the user should know of the configuration and the guides, though the run can go on.
    pub notices: Vec<String>,
    pub configuration: Option<PathBuf>,
    pub check_references: bool,
    pub deny_warnings: bool,
    pub baseline: Option<Baseline>,
    /// The URL that the configuration names.
    pub terminology_server: Option<String>,
    pub(super) exclude: Globs,
    assigned: Vec<Assigned>,
    source_folders: SourceFolders,
    sources: Vec<PathBuf>,
}

impl Project {
    pub fn open(overrides: Overrides) -> Result<Self, Error> {
        let config = overrides.config.path();
        let settings = overrides.resolve().map_err(Error::Config)?;
        let (engine, of_guides) = settings.setup.build()?;
        let assigned =
            settings.assignments.into_iter().map(|it| Assigned::new(it, &engine, &settings.file));
        let assigned = assigned.collect::<Result<_, _>>().map_err(Error::Config)?;
        let baseline =
            settings.baseline.as_deref().map(Baseline::read).transpose().map_err(Error::Config)?;
        let guides = settings.setup.guides.iter().filter_map(Guide::path).map(Path::to_owned);
        for guide in guides.clone() {
            log::info!("guide: {}", guide.display());
        }
        Ok(Self {
            sources: config.clone().into_iter().chain(settings.baseline).chain(guides).collect(),
            engine,
            notices: of_guides,
            configuration: config,
            check_references: settings.check_references,
            deny_warnings: settings.deny_warnings,
            baseline,
            terminology_server: settings.terminology_server,
            exclude: settings.exclude,
            assigned,
            source_folders: SourceFolders::default(),
        })
    }

    /// The files and folders that the settings have been read from so far.
    pub fn sources(&self) -> Vec<PathBuf> {
        [self.sources.clone(), self.source_folders.files()].concat()
    }

    pub fn excludes(&self, file: &Path) -> bool {
        self.exclude.matches(file)
    }

    /// What holds of a file because of where it is.
    pub fn placement(&self, file: &Path) -> Placement {
        let is_open = self.engine.pinned.is_none();
        Placement {
            profiles: self.assigned.iter().filter_map(|it| it.profile_for(file)).collect(),
            release: is_open
                .then(|| self.source_folders.release_of(file, &self.engine.catalogue))
                .flatten(),
            ..Placement::default()
        }
    }

    /// What the run that has ended shows to be amiss in the settings.
    pub fn unused_settings(&self) -> Vec<String> {
        let idle = self.assigned.iter().filter_map(Assigned::idleness);
        let unmet = self.engine.policy.unused_expectations();
        self.source_folders.notices().into_iter().chain(idle).chain(unmet).collect()
    }
}

/// The folder whose `ebm-validate.toml` governs `folder`, or else whose `sushi-config.yaml` does.
pub fn root_of(folder: &Path) -> Option<PathBuf> {
    let of_guide = || normalise(folder).ancestors().find_map(sushi::config_in);
    Some(config::nearest(folder).or_else(of_guide)?.parent()?.to_owned())
}

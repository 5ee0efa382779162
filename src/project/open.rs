//! An engine with all that the configuration and the folders say of files.

use std::path::{Path, PathBuf};

use super::assigned::Assigned;
use super::baseline::Baseline;
use super::config;
use super::globs::{Globs, normalise};
use super::settings::Overrides;
use super::sushi::{self, SourceFolders};
use crate::diagnostic::{Report, Setting};
use crate::engine::{Engine, Guide, Input, Parsed, Placement, SetupError};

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
    /// The URL that the configuration names. Only the command asks it.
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

    /// A text that is at `file`, as the engine takes it; `None` if that file is excluded.
    pub fn input(&self, file: &Path, text: impl Into<Vec<u8>>) -> Option<Input> {
        (!self.excludes(file)).then(|| Input {
            placement: self.placement(file),
            ..Input::found(file.display().to_string(), text.into())
        })
    }

    /// The command's report on a text that is at `file`; `None` if it is excluded or not FHIR.
    pub fn validate(&self, file: &Path, text: &str) -> Option<Report> {
        let report = self.engine.validate(&self.input(file, text)?.parse())?;
        Some(self.without_baseline(report))
    }

    /// As [`Self::validate`], with references resolving to `others`, which are not reported on.
    pub fn validate_among(&self, file: &Path, text: &str, others: &[&Parsed]) -> Option<Report> {
        let report = self.engine.validate_among(&self.input(file, text)?.parse(), others)?;
        Some(self.without_baseline(report))
    }

    pub fn without_baseline(&self, mut report: Report) -> Report {
        self.baseline.iter().for_each(|baseline| baseline.hide_afresh(&mut report));
        report
    }

    /// What the run that has ended shows to be amiss in the settings.
    pub fn afterthoughts(&self) -> Vec<String> {
        self.unused_settings()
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

//! An engine, alone or within a project. Only this file knows which.

#[cfg(feature = "project")]
use std::path::{Path, PathBuf};

use super::Error;
use crate::diagnostic::Report;
use crate::engine::{Engine, Placement, Setup};
#[cfg(feature = "project")]
use crate::project::{ConfigFile, Overrides, Project, Severities};

/// What a program asked for. `None` leaves a setting to the configuration.
#[derive(Debug, Clone, Default)]
pub struct Choices {
    pub setup: Setup,
    pub best_practice: Option<bool>,
    pub check_references: Option<bool>,
    pub follows_hl7: Option<bool>,
    #[cfg(feature = "project")]
    pub config: Option<PathBuf>,
}

pub enum Scope {
    /// Names are mere labels, and no file is read but the guides.
    Alone(Box<Alone>),
    #[cfg(feature = "project")]
    Project(Box<Project>),
}

pub struct Alone {
    engine: Engine,
    notices: Vec<String>,
    check_references: bool,
}

impl Scope {
    pub fn open(choices: Choices) -> Result<Self, Error> {
        #[cfg(feature = "project")]
        if choices.config.is_some() {
            let project = Project::open(overrides(choices)).map_err(Error::new)?;
            return Ok(Self::Project(Box::new(project)));
        }
        let mut setup = choices.setup;
        setup.options.best_practice = choices.best_practice.unwrap_or(false);
        setup.policy.follows_hl7 = choices.follows_hl7.unwrap_or(false);
        let (engine, notices) = setup.build().map_err(Error::new)?;
        let check_references = choices.check_references.unwrap_or(false);
        Ok(Self::Alone(Box::new(Alone { engine, notices, check_references })))
    }

    pub fn engine(&self) -> &Engine {
        match self {
            Self::Alone(alone) => &alone.engine,
            #[cfg(feature = "project")]
            Self::Project(project) => &project.engine,
        }
    }

    pub fn notices(&self) -> &[String] {
        match self {
            Self::Alone(alone) => &alone.notices,
            #[cfg(feature = "project")]
            Self::Project(project) => &project.notices,
        }
    }

    pub fn checks_references(&self) -> bool {
        match self {
            Self::Alone(alone) => alone.check_references,
            #[cfg(feature = "project")]
            Self::Project(project) => project.check_references,
        }
    }
}

#[cfg_attr(
    not(feature = "project"),
    expect(unused_variables, reason = "only a project places files")
)]
impl Scope {
    pub fn excludes(&self, name: &str) -> bool {
        match self {
            Self::Alone(_) => false,
            #[cfg(feature = "project")]
            Self::Project(project) => project.excludes(Path::new(name)),
        }
    }

    pub fn placement(&self, name: &str) -> Placement {
        match self {
            Self::Alone(_) => Placement::default(),
            #[cfg(feature = "project")]
            Self::Project(project) => project.placement(Path::new(name)),
        }
    }

    pub fn without_baseline(&self, report: Report) -> Report {
        match self {
            Self::Alone(_) => report,
            #[cfg(feature = "project")]
            Self::Project(project) => project.without_baseline(report),
        }
    }
}

#[cfg(feature = "project")]
fn overrides(choices: Choices) -> Overrides {
    let config = match choices.config {
        Some(folder) if folder.is_dir() => ConfigFile::Nearest(folder),
        Some(file) => ConfigFile::Named(file),
        None => ConfigFile::None,
    };
    let whose = |is_hl7| if is_hl7 { Severities::Hl7 } else { Severities::Default };
    Overrides {
        config,
        setup: choices.setup,
        check_references: choices.check_references,
        best_practice: choices.best_practice,
        severities: choices.follows_hl7.map(whose),
        ..Overrides::default()
    }
}

//! Opens a run. Only this file knows whether the build has a file system and a network.

use std::path::Path;

use crate::diagnostic::{Report, Setting};
use crate::engine::{Engine, Expectation, Placement, Setup};
#[cfg(feature = "net")]
use crate::net::{NamedBy, TerminologyServer};
#[cfg(feature = "project")]
use crate::project::{Overrides, Project, Severities};

/// The definitions and the settings. It is opened once, and serves any number of requests on any thread.
pub struct Run {
    pub project: Project,
    /// How the front names a setting that a finding's help speaks of, such as by a flag.
    pub word_setting: fn(&Setting) -> Option<String>,
    /// Whether a file's name is its path, which decides its profiles and its release, or only a label.
    names_are_paths: bool,
}

/// Why a run could not be opened.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct OpenError {
    message: String,
    /// The setting that the message speaks of, for the front to name.
    pub needs: Option<Setting>,
}

/// What is left of a project in a build that reads no configuration.
#[cfg(not(feature = "project"))]
pub struct Project {
    pub engine: Engine,
    pub notices: Vec<String>,
    pub check_references: bool,
}

impl Run {
    fn new(mut project: Project, names_are_paths: bool) -> Self {
        let Engine { policy, catalogue, .. } = &project.engine;
        project.notices.extend(policy.unknown_rules(super::kinds(), catalogue));
        Self { project, word_setting: |_| None, names_are_paths }
    }

    pub fn engine(&self) -> &Engine {
        &self.project.engine
    }

    /// The errors that each resource of this file must have.
    pub(super) fn expectations_of(&self, file: &str) -> Vec<&Expectation> {
        self.engine().policy.expectations.iter().filter(|it| it.applies_to(file)).collect()
    }

    /// Ends each help that speaks of a setting with the front's name for it.
    pub fn name_settings(&self, report: &mut Report) {
        for issue in &mut report.issues {
            let Some(name) = issue.needs.as_ref().and_then(self.word_setting) else { continue };
            issue.help = Some(match issue.help.take() {
                Some(help) => format!("{help} ({name})"),
                None => format!("see {name}"),
            });
        }
    }
}

#[cfg(feature = "project")]
impl Run {
    pub fn open(overrides: Overrides) -> Result<Self, OpenError> {
        let project = Project::open(overrides)
            .map_err(|error| OpenError { message: error.to_string(), needs: error.needs() })?;
        log_settings(&project);
        Ok(Self::new(project, true))
    }

    /// A run that reads no file but its guides.
    pub fn without_configuration(setup: Setup, check_references: bool) -> Result<Self, OpenError> {
        let severities =
            if setup.policy.follows_hl7 { Severities::Hl7 } else { Severities::Default };
        let overrides = Overrides {
            check_references: Some(check_references),
            best_practice: Some(setup.options.best_practice),
            severities: Some(severities),
            setup,
            ..Overrides::default()
        };
        Ok(Self { names_are_paths: false, ..Self::open(overrides)? })
    }

    pub(super) fn excludes(&self, file: &Path) -> bool {
        self.project.excludes(file)
    }

    pub fn placement(&self, file: &Path) -> Placement {
        if self.names_are_paths { self.project.placement(file) } else { Placement::default() }
    }
}

#[cfg(not(feature = "project"))]
impl Run {
    /// A run that reads no file but its guides.
    pub fn without_configuration(setup: Setup, check_references: bool) -> Result<Self, OpenError> {
        let (engine, notices) = setup
            .build()
            .map_err(|error| OpenError { message: error.to_string(), needs: error.needs() })?;
        Ok(Self::new(Project { engine, notices, check_references }, false))
    }

    pub(super) fn excludes(&self, _: &Path) -> bool {
        false
    }

    pub fn placement(&self, _: &Path) -> Placement {
        Placement::default()
    }
}

#[cfg(all(feature = "net", feature = "project"))]
impl Run {
    /// Chooses the terminology server: the one that is named here, or else in the environment, or
    /// else in the configuration. No socket is opened until there is a question for it.
    pub fn connect(&mut self, named: Option<&str>) -> Result<(), String> {
        let of_environment = std::env::var("EBM_VALIDATE_TX").ok().filter(|url| !url.is_empty());
        let of_user = named.map(str::to_owned).or(of_environment);
        let (url, named_by) = match (of_user, &self.project.terminology_server) {
            (Some(url), _) => (url, NamedBy::User),
            (None, Some(url)) => (url.clone(), NamedBy::Configuration),
            (None, None) => return Ok(()),
        };
        // `n/a` is how users of the Java validator say that they want none.
        if url != "n/a" {
            let server = TerminologyServer::new(&url, named_by).map_err(|it| it.to_string())?;
            self.project.engine.server = Some(Box::new(server));
        }
        Ok(())
    }
}

#[cfg(feature = "project")]
fn log_settings(project: &Project) {
    if !log::log_enabled!(log::Level::Info) {
        return;
    }
    match &project.configuration {
        Some(path) => log::info!("configuration: {}", path.display()),
        None => log::info!("configuration: none"),
    }
    let engine = &project.engine;
    let releases = engine.catalogue.releases();
    let pinned = engine.pinned.map(|index| releases[index].version.as_str());
    log::info!("fhir-version: {}", pinned.unwrap_or("detected for each file"));
    for profile in &engine.profiles {
        log::info!("profile: {}, for {}", profile.text, profile.type_name);
    }
    log::info!(
        "check-references: {}, best-practice: {}, deny-warnings: {}, severities: {}",
        project.check_references,
        engine.options.best_practice,
        project.deny_warnings,
        if engine.policy.follows_hl7 { "hl7" } else { "default" }
    );
    for ignore in &engine.policy.ignores {
        log::info!(
            "ignore: {} ({})",
            ignore.rule.as_deref().unwrap_or("*"),
            ignore.place.trim_end_matches([':', ' '])
        );
    }
    for (rule, severity) in &engine.policy.severities {
        log::info!("severity: {rule} is {severity}");
    }
    if let Some(baseline) = &project.baseline {
        log::info!("baseline: {}", baseline.path.display());
    }
    for (index, release) in releases.iter().enumerate() {
        if let Some(guide) = &release.guide
            && engine.pinned.is_none_or(|pinned| pinned == index)
        {
            log::info!("guide: the built-in EBM guide {guide}, for FHIR {}", release.version);
        }
    }
}

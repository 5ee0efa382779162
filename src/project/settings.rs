//! Resolves each setting once: what the front was told wins over the configuration.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use toml::Spanned;

use super::config::{self, Config, File, Keys};
use super::globs::Globs;
use crate::definitions::package::cache::PackageId;
use crate::engine::{Engine, FileSet, Guide, Ignore, Placement, Setup, SetupError, Wanted};

/// What flags, or a program, ask for.
#[derive(Debug, Clone, Default)]
pub struct Overrides {
    pub config: ConfigFile,
    /// Its guides, ignores and severities add to the configuration's.
    pub setup: Setup,
    pub check_references: Option<bool>,
    pub best_practice: Option<bool>,
    pub deny_warnings: Option<bool>,
}

#[derive(Debug, Clone, Default)]
pub enum ConfigFile {
    #[default]
    None,
    Named(PathBuf),
    /// In this folder, or the nearest above it.
    Nearest(PathBuf),
}

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{0}")]
    Config(String),
    #[error(transparent)]
    Setup(#[from] SetupError),
}

/// An engine with all that the configuration says of files.
pub struct Project {
    pub engine: Engine,
    /// What the user should know of the configuration and the guides, though the run can go on.
    pub notices: Vec<String>,
    pub check_references: bool,
    pub deny_warnings: bool,
    pub(super) exclude: Globs,
    assigned: Vec<Assigned>,
}

/// One entry of `[[profiles]]`.
struct Assigned {
    files: Globs,
    profile: Arc<Wanted>,
}

impl Project {
    pub fn open(overrides: Overrides) -> Result<Self, Error> {
        let config = overrides.config.read().map_err(Error::Config)?;
        let mut notices: Vec<String> = config.doubts().collect();
        let Config { mut keys, file } = config;
        let mut setup = overrides.setup;
        setup.options.best_practice = overrides.best_practice.unwrap_or(keys.best_practice);
        add_configured(&mut setup, &mut keys, &file);
        let (engine, of_guides) = setup.build()?;
        notices.extend(of_guides);
        // Any profile that is asked for replaces all those of the configuration.
        let entries = keys.profiles.into_iter().filter(|_| setup.profiles.is_empty());
        let assigned = entries.map(|entry| assign(entry, &engine, &file));
        Ok(Self {
            assigned: assigned.collect::<Result<_, _>>()?,
            engine,
            notices,
            check_references: overrides.check_references.unwrap_or(keys.check_references),
            deny_warnings: overrides.deny_warnings.unwrap_or(keys.deny_warnings),
            exclude: keys.exclude.relative_to(&file.root),
        })
    }

    /// What holds of a file because of where it is.
    pub fn placement(&self, file: &Path) -> Placement {
        let matching = self.assigned.iter().filter(|it| it.files.matches(file));
        Placement { profiles: matching.map(|it| Arc::clone(&it.profile)).collect(), release: None }
    }
}

impl ConfigFile {
    pub fn path(&self) -> Option<PathBuf> {
        match self {
            Self::None => None,
            Self::Named(path) => Some(path.clone()),
            Self::Nearest(folder) => config::nearest(folder),
        }
    }

    fn read(&self) -> Result<Config, String> {
        self.path().map_or_else(|| Ok(Config::default()), |path| Config::read(&path))
    }
}

/// Puts the configuration's settings under those that `setup` has already.
fn add_configured(setup: &mut Setup, keys: &mut Keys, file: &File) {
    let guide = |text: &String| match PackageId::parse(text) {
        Some(_) => Guide::Path(text.into()),
        None => Guide::Path(file.root.join(text)),
    };
    setup.fhir_version = setup.fhir_version.take().or(keys.fhir_version.take());
    setup.guides.splice(..0, keys.guides.iter().map(guide));
    setup.policy.ignores.splice(..0, keys.ignore.drain(..).map(|entry| ignore(entry, file)));
    for (rule, &severity) in &keys.severity {
        setup.policy.severities.entry(rule.get_ref().clone()).or_insert(severity);
    }
}

fn ignore(entry: Spanned<config::Ignore>, file: &File) -> Ignore {
    let if_unused = file.locate(entry.span().start, "this ignore matched nothing");
    let config::Ignore { rule, path, files, .. } = entry.into_inner();
    let files = files.map(|it| Arc::new(it.relative_to(&file.root)) as Arc<dyn FileSet>);
    Ignore { rule, path, files, if_unused, ..Ignore::default() }
}

fn assign(entry: config::Assignment, engine: &Engine, file: &File) -> Result<Assigned, Error> {
    let at = entry.profile.span().start;
    let profile = Wanted::find(&engine.catalogue, engine.pinned, entry.profile.get_ref())
        .map_err(|error| Error::Config(file.locate(at, &error.to_string())))?;
    Ok(Assigned { files: entry.files.relative_to(&file.root), profile: Arc::new(profile) })
}

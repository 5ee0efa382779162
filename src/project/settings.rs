//! Resolves each setting once: what the front was told wins over the configuration.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use toml::Spanned;

use super::config::{self, Config, File, Keys, Severities};
use super::globs::Globs;
use crate::definitions::package::cache::PackageId;
use crate::engine::{FileSet, Guide, Ignore, Setup};

/// What flags, or a program, ask for.
#[derive(Debug, Clone, Default)]
pub struct Overrides {
    pub config: ConfigFile,
    /// Its guides, ignores and severities add to the configuration's.
    pub setup: Setup,
    pub check_references: Option<bool>,
    pub best_practice: Option<bool>,
    pub deny_warnings: Option<bool>,
    pub severities: Option<Severities>,
    pub baseline: BaselineFile,
}

#[derive(Debug, Clone, Default)]
pub enum ConfigFile {
    #[default]
    None,
    Named(PathBuf),
    /// In this folder, or the nearest above it.
    Nearest(PathBuf),
}

#[derive(Debug, Clone, Default)]
pub enum BaselineFile {
    #[default]
    AsConfigured,
    Named(PathBuf),
    None,
}

/// Each setting, resolved.
pub(super) struct Settings {
    pub setup: Setup,
    pub check_references: bool,
    pub deny_warnings: bool,
    pub exclude: Globs,
    pub assignments: Vec<config::Assignment>,
    pub baseline: Option<PathBuf>,
    pub terminology_server: Option<String>,
    pub file: File,
}

impl ConfigFile {
    pub fn path(&self) -> Option<PathBuf> {
        match self {
            Self::None => None,
            Self::Named(path) => Some(path.clone()),
            Self::Nearest(folder) => config::nearest(folder),
        }
    }
}

impl Overrides {
    pub(super) fn resolve(self) -> Result<Settings, String> {
        let config =
            self.config.path().map(|path| Config::read(&path)).transpose()?.unwrap_or_default();
        let Config { mut keys, file } = config;
        let mut setup = self.setup;
        setup.options.best_practice = self.best_practice.unwrap_or(keys.best_practice);
        setup.policy.follows_hl7 = self.severities.unwrap_or(keys.severities) == Severities::Hl7;
        add_configured(&mut setup, &mut keys, &file);
        let baseline = match self.baseline {
            BaselineFile::AsConfigured => keys.baseline.map(|path| file.root.join(path)),
            BaselineFile::Named(path) => Some(path),
            BaselineFile::None => None,
        };
        Ok(Settings {
            // Any profile that is asked for replaces all those of the configuration.
            assignments: if setup.profiles.is_empty() { keys.profiles } else { Vec::new() },
            setup,
            check_references: self.check_references.unwrap_or(keys.check_references),
            deny_warnings: self.deny_warnings.unwrap_or(keys.deny_warnings),
            exclude: keys.exclude.relative_to(&file.root),
            baseline,
            terminology_server: keys.tx,
            file,
        })
    }
}

/// Puts the configuration's settings under those that `setup` has already.
fn add_configured(setup: &mut Setup, keys: &mut Keys, file: &File) {
    let guide = |text: &String| match PackageId::parse(text) {
        Some(_) => Guide::Path(text.into()),
        None => Guide::Path(Path::join(&file.root, text)),
    };
    setup.fhir_version = setup.fhir_version.take().or(keys.fhir_version.take());
    setup.guides.splice(..0, keys.guides.iter().map(guide));
    setup.policy.ignores.splice(..0, keys.ignore.drain(..).map(|entry| ignore(entry, file)));
    for entry in keys.expect.drain(..) {
        let place = file.locate(entry.span().start, "");
        let config::Expect { files, rule, path } = entry.into_inner();
        let expectation = setup.policy.expect(rule, place);
        expectation.files = Some(Arc::new(files.relative_to(&file.root)));
        expectation.path = path;
    }
    for (rule, &severity) in &keys.severity {
        setup
            .policy
            .severity_places
            .insert(rule.get_ref().clone(), file.locate(rule.span().start, ""));
        setup.policy.severities.entry(rule.get_ref().clone()).or_insert(severity);
    }
}

fn ignore(entry: Spanned<config::Ignore>, file: &File) -> Ignore {
    let place = file.locate(entry.span().start, "");
    let config::Ignore { rule, path, files, value, profile, .. } = entry.into_inner();
    Ignore {
        rule,
        path,
        files: files.map(|it| Arc::new(it.relative_to(&file.root)) as Arc<dyn FileSet>),
        value: value.map(|it| Arc::new(it) as Arc<dyn FileSet>),
        profile,
        if_unused: format!("{place}this ignore matched nothing"),
        place,
        was_used: Arc::default(),
    }
}

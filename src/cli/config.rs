//! `ebm-validate.toml`.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};

use globset::{GlobBuilder, GlobSet, GlobSetBuilder};
use serde::Deserialize;
use toml::Spanned;

use super::arguments::Definitions;
use super::{Outcome, terminal};
use crate::definitions::Severity;
use crate::definitions::package::cache::PackageId;
use crate::document::{self, Source};
use crate::validate::{Engine, Setup, explanations};
use crate::wording;

const FILE_NAME: &str = "ebm-validate.toml";
const FORMAT_VERSION: u32 = 1;

#[derive(Default)]
pub struct Config {
    pub settings: Settings,
    /// The folder that paths and globs are relative to.
    root: PathBuf,
    source: Option<Source>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Settings {
    version: Option<Spanned<u32>>,
    fhir_version: Option<String>,
    guides: Vec<String>,
    pub exclude: Globs,
    pub check_references: bool,
    pub best_practice: bool,
    pub deny_warnings: bool,
    pub profiles: Vec<Assignment>,
    pub severity: BTreeMap<Spanned<String>, Severity>,
    pub ignore: Vec<Spanned<Ignore>>,
}

/// A profile for the files that match.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Assignment {
    pub files: Globs,
    pub profile: Spanned<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Ignore {
    pub rule: Option<String>,
    pub path: Option<String>,
    pub files: Option<Globs>,
    reason: String,
}

/// As in `.gitignore`: one without a slash matches at any depth, and a folder matches all in it.
#[derive(Default, Deserialize)]
#[serde(try_from = "OneOrMany")]
pub struct Globs(GlobSet);

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a glob, or a list of globs")]
enum OneOrMany {
    One(String),
    Many(Vec<String>),
}

impl TryFrom<OneOrMany> for Globs {
    type Error = Box<dyn std::error::Error>;

    fn try_from(patterns: OneOrMany) -> Result<Self, Self::Error> {
        let mut set = GlobSetBuilder::new();
        let patterns = match patterns {
            OneOrMany::One(pattern) => vec![pattern],
            OneOrMany::Many(patterns) => patterns,
        };
        for pattern in &patterns {
            if pattern.starts_with('!') {
                return Err("a glob cannot be negated with !; list what is to match".into());
            }
            let pattern = pattern.trim_end_matches('/');
            let anywhere = if pattern.contains('/') { "" } else { "**/" };
            let pattern = pattern.trim_start_matches("./").trim_start_matches('/');
            for glob in [format!("{anywhere}{pattern}"), format!("{anywhere}{pattern}/**")] {
                set.add(GlobBuilder::new(&glob).literal_separator(true).build()?);
            }
        }
        Ok(Self(set.build()?))
    }
}

impl Config {
    /// The configuration that the flags name, or else the nearest above the working folder.
    pub fn find(flags: &Definitions) -> Outcome<Self> {
        let nearest = || {
            std::env::current_dir()
                .ok()?
                .ancestors()
                .map(|folder| folder.join(FILE_NAME))
                .find(|path| path.is_file())
        };
        match flags.config.clone().or_else(nearest).filter(|_| !flags.no_config) {
            Some(path) => Self::read(&path),
            None => Ok(Self::default()),
        }
    }

    fn read(path: &Path) -> Outcome<Self> {
        let bytes = std::fs::read(path)
            .map_err(|error| format!("cannot read {}: {error}", path.display()))?;
        let text = document::decode(bytes).0;
        let parsed = toml::from_str::<Settings>(&text);
        let root = normalise(path).parent().map(Path::to_owned).unwrap_or_default();
        let mut config = Self {
            settings: Settings::default(),
            root,
            source: Some(Source::new(path.display().to_string(), text)),
        };
        config.settings = parsed.map_err(|error| {
            config.locate(error.span().unwrap_or_default().start, error.message())
        })?;
        if let Some(version) =
            config.settings.version.as_ref().filter(|it| *it.get_ref() != FORMAT_VERSION)
        {
            let message = format!(
                "this program reads version {FORMAT_VERSION} of the configuration; a newer one may read this"
            );
            return Err(config.locate(version.span().start, &message).into());
        }
        for entry in &config.settings.ignore {
            let fault = match entry.get_ref() {
                Ignore { rule: None, path: None, files: None, .. } => {
                    "an ignore needs a rule, a path or files"
                }
                Ignore { reason, .. } if reason.trim().is_empty() => "an ignore needs a reason",
                _ => continue,
            };
            return Err(config.locate(entry.span().start, fault).into());
        }
        Ok(config)
    }

    /// A message for each rule under `[severity]` that looks misspelt. It is no error, since a
    /// guide's invariant can have any key.
    pub fn doubts(&self) -> impl Iterator<Item = String> {
        let own = || explanations().iter().map(|rule| rule.id.as_str());
        let others =
            self.settings.severity.keys().filter(move |it| own().all(|id| id != it.get_ref()));
        others.filter_map(move |rule| {
            let advice = match rule.get_ref().contains('*') {
                true => "name each rule in full".to_owned(),
                false => wording::did_you_mean(rule.get_ref(), own())?,
            };
            let message =
                format!("{} is none of our rules; {advice}", wording::quote(rule.get_ref()));
            Some(self.locate(rule.span().start, &message))
        })
    }

    /// The message, after the file, line and column of an offset.
    pub fn locate(&self, offset: usize, message: &str) -> String {
        let Some(source) = &self.source else { return message.to_owned() };
        let at = source.position(offset as u32);
        format!("{}:{}:{}: {message}", source.name, at.line, at.column)
    }

    pub fn matches(&self, globs: &Globs, file: &Path) -> bool {
        !globs.0.is_empty()
            && normalise(file)
                .strip_prefix(&self.root)
                .is_ok_and(|relative| globs.0.is_match(relative))
    }

    /// The definitions to use. A flag wins over the file, and a flag's guide over the file's.
    pub fn setup(&self, flags: &Definitions) -> Setup {
        let guide = |text: &String| {
            if PackageId::parse(text).is_some() {
                PathBuf::from(text)
            } else {
                self.root.join(text)
            }
        };
        Setup {
            fhir_version: flags.fhir_version.clone().or(self.settings.fhir_version.clone()),
            guides: self
                .settings
                .guides
                .iter()
                .map(guide)
                .chain(flags.guides.iter().cloned())
                .collect(),
            package_cache: flags.package_cache.clone(),
            ..Setup::default()
        }
    }
}

/// Builds the engine, and passes on what loading the guides had to say.
pub fn start(setup: &Setup) -> Outcome<Engine> {
    let (engine, notices) = setup.build()?;
    notices.iter().for_each(|notice| terminal::say("warning", notice));
    Ok(engine)
}

/// The absolute path, without `.` and `..`.
pub fn normalise(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for part in std::path::absolute(path).unwrap_or_else(|_| path.to_owned()).components() {
        if part == Component::ParentDir {
            normal.pop();
        } else {
            normal.push(part);
        }
    }
    normal
}

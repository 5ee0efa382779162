//! `ebm-validate.toml`, as it is written.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use toml::Spanned;

use super::globs::{Globs, TextGlobs, normalise};
use crate::definitions::Severity;
use crate::document::{self, Source};

pub const FILE_NAME: &str = "ebm-validate.toml";
const FORMAT_VERSION: u32 = 1;

#[derive(Default)]
pub struct Config {
    pub keys: Keys,
    pub file: File,
}

/// Where a configuration came from.
#[derive(Default)]
pub struct File {
    /// The folder that paths and globs are relative to.
    pub root: PathBuf,
    source: Option<Source>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Keys {
    version: Option<Spanned<u32>>,
    pub fhir_version: Option<String>,
    pub guides: Vec<String>,
    pub exclude: Globs,
    pub check_references: bool,
    pub best_practice: bool,
    pub deny_warnings: bool,
    pub severities: Severities,
    pub baseline: Option<PathBuf>,
    pub tx: Option<String>,
    pub profiles: Vec<Assignment>,
    pub severity: BTreeMap<Spanned<String>, Severity>,
    pub ignore: Vec<Spanned<Ignore>>,
    pub expect: Vec<Spanned<Expect>>,
}

/// Whose view of how grave each finding is.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
pub enum Severities {
    /// Our own
    #[default]
    Default,
    /// An error for each warning that HL7's validator gives as one
    Hl7,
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
    pub value: Option<TextGlobs>,
    pub profile: Option<String>,
    reason: String,
}

/// An error that the files that match must have.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Expect {
    pub files: Globs,
    pub rule: String,
    pub path: Option<String>,
}

/// The configuration in `folder`, or the nearest above it.
pub fn nearest(folder: &Path) -> Option<PathBuf> {
    normalise(folder).ancestors().map(|it| it.join(FILE_NAME)).find(|path| path.is_file())
}

impl Config {
    pub fn read(path: &Path) -> Result<Self, String> {
        let bytes = std::fs::read(path)
            .map_err(|error| format!("cannot read {}: {error}", path.display()))?;
        let text = document::decode(bytes).0;
        let parsed = toml::from_str::<Keys>(&text);
        let file = File {
            root: normalise(path).parent().map(Path::to_owned).unwrap_or_default(),
            source: Some(Source::new(path.display().to_string(), text)),
        };
        let keys = parsed.map_err(|error| {
            file.locate(error.span().unwrap_or_default().start, error.message())
        })?;
        if let Some(version) = keys.version.as_ref().filter(|it| *it.get_ref() != FORMAT_VERSION) {
            let message = format!(
                "this program reads version {FORMAT_VERSION} of the configuration; a newer one may read this"
            );
            return Err(file.locate(version.span().start, &message));
        }
        for entry in &keys.ignore {
            let fault = match entry.get_ref() {
                Ignore {
                    rule: None, path: None, files: None, value: None, profile: None, ..
                } => "an ignore needs a rule, a path, files, a value or a profile",
                Ignore { reason, .. } if reason.trim().is_empty() => "an ignore needs a reason",
                _ => continue,
            };
            return Err(file.locate(entry.span().start, fault));
        }
        Ok(Self { keys, file })
    }
}

impl File {
    /// The message, after the file, line and column of an offset.
    pub fn locate(&self, offset: usize, message: &str) -> String {
        let Some(source) = &self.source else { return message.to_owned() };
        let at = source.position(offset as u32);
        format!("{}:{}:{}: {message}", source.name, at.line, at.column)
    }
}

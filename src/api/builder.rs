//! Says what a validator is to check.

use std::path::PathBuf;

use super::{Error, Validator};
use crate::definitions::Severity;
use crate::engine::{Guide, Ignore, Setup};
#[cfg(feature = "project")]
use crate::project::{ConfigFile, Overrides, Severities};
use crate::run::{OpenError, Run, with_stack};

/// Configures a [`Validator`].
///
/// ```
/// use ebm_validate::{Severity, Validator};
///
/// let validator = Validator::builder()
///     .fhir_version("r5")
///     .profile("single-study-evidence")
///     .severity("stat-outside-interval", Severity::Error)
///     .ignore_at("extension", "Evidence.statistic")
///     .build()?;
/// # Ok::<(), ebm_validate::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Builder {
    setup: Setup,
    // Each `None` leaves a setting to the configuration.
    best_practice: Option<bool>,
    check_references: Option<bool>,
    follows_hl7: Option<bool>,
    #[cfg(feature = "project")]
    config: Option<PathBuf>,
}

impl Validator {
    /// Starts with the built-in definitions, and detection of each resource's release.
    pub fn builder() -> Builder {
        Builder::default()
    }
}

impl Builder {
    /// Pins the release: `r4`, `r4b`, `r5`, `r6-ballot2`, `r6-ballot3`, `r6-ballot5`, or a number such as `4.4.0`.
    pub fn fhir_version(mut self, version: impl Into<String>) -> Self {
        self.setup.fhir_version = Some(version.into());
        self
    }

    /// Adds a profile to validate against: an id, a name, a canonical URL or a file.
    pub fn profile(mut self, profile: impl Into<String>) -> Self {
        self.setup.profiles.push(profile.into());
        self
    }

    /// Loads a package `.tgz`, a folder, one definition, or `name#version` from the FHIR cache.
    pub fn guide(mut self, source: impl Into<PathBuf>) -> Self {
        self.setup.guides.push(Guide::Path(source.into()));
        self
    }

    /// Loads a package `.tgz` or `.zip`, or one definition, from memory. `name` is for messages.
    pub fn guide_from_bytes(mut self, name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        self.setup.guides.push(Guide::Bytes { name: name.into(), bytes: bytes.into() });
        self
    }

    /// Names the FHIR package cache, which is otherwise `~/.fhir/packages`.
    pub fn package_cache(mut self, folder: impl Into<PathBuf>) -> Self {
        self.setup.package_cache = Some(folder.into());
        self
    }

    /// Also checks best-practice invariants and extensible bindings.
    pub fn best_practice(mut self, is_on: bool) -> Self {
        self.best_practice = Some(is_on);
        self
    }

    /// Has [`Validator::validate_files`] resolve references across the files, and check their targets.
    pub fn check_references(mut self, is_on: bool) -> Self {
        self.check_references = Some(is_on);
        self
    }

    /// Drops the findings of a rule. A final `*` matches any ending, as in `stat-*`.
    pub fn ignore(mut self, rule: impl Into<String>) -> Self {
        self.setup.policy.ignores.push(Ignore { rule: Some(rule.into()), ..Ignore::default() });
        self
    }

    /// Drops the findings of a rule, or of all (`*`), at or below a path such as `Evidence.statistic`.
    /// A step without an index stands for every item.
    pub fn ignore_at(mut self, rule: impl Into<String>, path: impl Into<String>) -> Self {
        let (rule, path) = (Some(rule.into()), Some(path.into()));
        self.setup.policy.ignores.push(Ignore { rule, path, ..Ignore::default() });
        self
    }

    /// Sets how grave the findings of one rule or invariant are.
    pub fn severity(mut self, rule: impl Into<String>, severity: Severity) -> Self {
        self.setup.policy.severities.insert(rule.into(), severity);
        self
    }

    /// Makes an error of each warning that HL7's validator gives as one.
    pub fn hl7_severities(mut self, is_on: bool) -> Self {
        self.follows_hl7 = Some(is_on);
        self
    }

    /// Follows a project's configuration, as the command does. `path` is the file, or a folder
    /// whose `ebm-validate.toml`, or else the nearest above it, is used if there is one.
    ///
    /// The other methods stand to it as the command's flags do. The name of each input is then taken
    /// as its path, which decides its profiles, its ignores and its release.
    #[cfg(feature = "project")]
    pub fn config(mut self, path: impl Into<PathBuf>) -> Self {
        self.config = Some(path.into());
        self
    }

    /// Loads the guides, and looks up the release and the profiles.
    ///
    /// # Errors
    ///
    /// If a guide or the configuration cannot be read, or the release or a profile is unknown.
    pub fn build(self) -> Result<Validator, Error> {
        let is_release_stated = self.setup.fhir_version.is_some();
        let run = with_stack(|| self.open()).map_err(Error::new)?;
        Ok(Validator { run, is_release_stated })
    }

    fn open(mut self) -> Result<Run, OpenError> {
        #[cfg(feature = "project")]
        if let Some(path) = self.config {
            let whose = |is_hl7| if is_hl7 { Severities::Hl7 } else { Severities::Default };
            return Run::open(Overrides {
                config: if path.is_dir() {
                    ConfigFile::Nearest(path)
                } else {
                    ConfigFile::Named(path)
                },
                setup: self.setup,
                check_references: self.check_references,
                best_practice: self.best_practice,
                severities: self.follows_hl7.map(whose),
                ..Overrides::default()
            });
        }
        self.setup.options.best_practice = self.best_practice.unwrap_or(false);
        self.setup.policy.follows_hl7 = self.follows_hl7.unwrap_or(false);
        Run::without_configuration(self.setup, self.check_references.unwrap_or(false))
    }
}

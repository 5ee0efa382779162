//! Validation as a library.

use std::fmt;
use std::path::PathBuf;

use super::{Error, with_stack};
use crate::diagnostic::Report;
use crate::engine::{Engine, Guide, Input, Setup};

/// Validates FHIR resources, in JSON or XML, offline.
///
/// Definitions are decoded on first use and then kept, so build one and share it between threads.
pub struct Validator {
    pub(super) engine: Engine,
    notices: Vec<String>,
}

/// Configures a [`Validator`].
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Builder(Setup);

impl Validator {
    /// Starts with the built-in definitions, and detection of each resource's release.
    pub fn builder() -> Builder {
        Builder::default()
    }

    /// Validates one resource. `name` only labels the report.
    pub fn validate(&self, name: &str, content: impl Into<Vec<u8>>) -> Report {
        with_stack(|| {
            let parsed = Input::named(name, content.into()).parse();
            // A named input is never passed over.
            self.engine.validate(&parsed).unwrap_or_else(|| Report::new(&parsed.source, Vec::new()))
        })
    }

    /// What did not stop the guides from loading but may matter, such as an absent dependency.
    pub fn notices(&self) -> &[String] {
        &self.notices
    }
}

impl fmt::Debug for Validator {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Validator").finish_non_exhaustive()
    }
}

impl Builder {
    /// Pins the release: `r4`, `r4b`, `r5`, `r6`, or a number such as `4.4.0`.
    pub fn fhir_version(mut self, version: impl Into<String>) -> Self {
        self.0.fhir_version = Some(version.into());
        self
    }

    /// Adds a profile to validate against: an id, a name, a canonical URL or a file.
    pub fn profile(mut self, profile: impl Into<String>) -> Self {
        self.0.profiles.push(profile.into());
        self
    }

    /// Loads a package `.tgz`, a folder, one definition, or `name#version` from the FHIR cache.
    pub fn guide(mut self, source: impl Into<PathBuf>) -> Self {
        self.0.guides.push(Guide::Path(source.into()));
        self
    }

    /// Also checks best-practice invariants and extensible bindings.
    pub fn best_practice(mut self, is_on: bool) -> Self {
        self.0.options.best_practice = is_on;
        self
    }

    /// Loads the guides, and looks up the release and the profiles.
    ///
    /// # Errors
    ///
    /// If a guide cannot be read, or the release or a profile is unknown.
    pub fn build(self) -> Result<Validator, Error> {
        let (engine, notices) = with_stack(|| self.0.build()).map_err(Error::new)?;
        Ok(Validator { engine, notices })
    }
}

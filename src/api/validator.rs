//! Validation as a library.

use std::fmt;

use super::scope::Scope;
use super::{File, with_stack};
use crate::diagnostic::Report;
use crate::engine::{Engine, Input, Parsed, Standing};

/// Validates FHIR resources, in JSON or XML, offline.
///
/// Definitions are decoded on first use and then kept, so build one and share it between threads.
pub struct Validator {
    pub(super) scope: Scope,
}

impl Validator {
    /// Validates one resource. `name` only labels the report, unless there is a configuration.
    pub fn validate(&self, name: &str, content: impl Into<Vec<u8>>) -> Report {
        with_stack(|| {
            let parsed = self.input(name, content.into()).parse();
            self.settle(&parsed, self.engine().validate(&parsed))
        })
    }

    /// Validates named resources as one collection, in which references resolve from one to another
    /// and their targets are checked. Each has a report, in order, and gets the profiles of its type.
    ///
    /// ```
    /// let validator = ebm_validate::Validator::builder().build()?;
    /// let child = r#"{"resourceType": "Patient", "managingOrganization": {"reference": "Organization/a"}}"#;
    /// let clinic = r#"{"resourceType": "Organization", "id": "a", "name": "Clinic"}"#;
    ///
    /// let reports = validator.validate_together([("child", child), ("clinic", clinic)]);
    /// assert!(reports.iter().all(|report| report.issues.is_empty()));
    /// # Ok::<(), ebm_validate::Error>(())
    /// ```
    pub fn validate_together(
        &self,
        resources: impl IntoIterator<Item = (impl AsRef<str>, impl Into<Vec<u8>>)>,
    ) -> Vec<Report> {
        let standing = Standing { must_fit_profiles: false, must_be_fhir: true };
        let inputs = resources
            .into_iter()
            .map(|(name, content)| Input { standing, ..self.input(name.as_ref(), content.into()) });
        with_stack(|| {
            let all: Vec<Parsed> = inputs.map(Input::parse).collect();
            let reports = self.engine().validate_together(&all);
            all.iter().zip(reports).map(|(parsed, report)| self.settle(parsed, report)).collect()
        })
    }

    /// Gives the command's reports on these files: one for each resource, be it a file, a line of
    /// NDJSON or a member of an archive, and none for what is excluded or passed over.
    ///
    /// ```
    /// use ebm_validate::{File, Validator};
    ///
    /// let reports = Validator::builder().build()?.validate_files([
    ///     File::named("people.ndjson", "{\"resourceType\": \"Patient\"}\n{\"resourceType\": \"Person\"}"),
    ///     File::found("tsconfig.json", r#"{"compilerOptions": {}}"#),
    /// ]);
    /// assert_eq!(reports.iter().map(|report| report.line()).collect::<Vec<_>>(), [Some(1), Some(2)]);
    /// # Ok::<(), ebm_validate::Error>(())
    /// ```
    pub fn validate_files(&self, files: impl IntoIterator<Item = File>) -> Vec<Report> {
        let reports = with_stack(|| self.validate_inputs(self.inputs(files)));
        reports.into_iter().flatten().collect()
    }

    /// What did not stop the guides from loading but may matter, such as an absent dependency.
    pub fn notices(&self) -> &[String] {
        self.scope.notices()
    }
}

impl Validator {
    pub(super) fn engine(&self) -> &Engine {
        self.scope.engine()
    }

    pub(super) fn input(&self, name: &str, bytes: Vec<u8>) -> Input {
        Input { placement: self.scope.placement(name), ..Input::named(name, bytes) }
    }

    /// Each resource in the files that are not excluded.
    pub(super) fn inputs(
        &self,
        files: impl IntoIterator<Item = File>,
    ) -> impl Iterator<Item = Input> {
        let files = files.into_iter().flat_map(File::unpack);
        files.filter(|file| !self.scope.excludes(file.name())).flat_map(|file| {
            let placement = self.scope.placement(file.name());
            file.into_inputs(placement)
        })
    }

    /// `None` for each input that is passed over.
    pub(super) fn validate_inputs(
        &self,
        inputs: impl Iterator<Item = Input>,
    ) -> Vec<Option<Report>> {
        let parsed = inputs.map(Input::parse);
        let reports = match self.scope.checks_references() {
            true => self.engine().validate_together(&parsed.collect::<Vec<_>>()),
            false => parsed.map(|parsed| self.engine().validate(&parsed)).collect(),
        };
        reports.into_iter().map(|report| Some(self.scope.without_baseline(report?))).collect()
    }

    /// An input that must be FHIR is never passed over, so there always is a report.
    fn settle(&self, parsed: &Parsed, report: Option<Report>) -> Report {
        let report = report.unwrap_or_else(|| Report::new(&parsed.source, Vec::new()));
        self.scope.without_baseline(report)
    }
}

impl fmt::Debug for Validator {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Validator").finish_non_exhaustive()
    }
}

//! Validation as a library.

use std::fmt;

use super::File;
use crate::diagnostic::{Applicability, Report};
use crate::engine::{Engine, Input};
use crate::run::{self, Options, Run};

/// Validates FHIR resources, in JSON or XML, offline.
///
/// Definitions are decoded on first use and then kept, so build one and share it between threads.
pub struct Validator {
    pub(super) run: Run,
    /// Whether the release was pinned by the program, and not by a configuration.
    pub(super) is_release_stated: bool,
}

/// A text with its slips mended.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fixed {
    /// The whole text, as it was but for the fixes.
    pub text: String,
    /// How many fixes were applied.
    pub count: usize,
    /// What the user should be told, such as each id that was renamed.
    pub notes: Vec<String>,
}

impl Validator {
    /// Validates one resource. `name` only labels the report, unless there is a configuration.
    pub fn validate(&self, name: &str, content: impl Into<Vec<u8>>) -> Report {
        self.run.validate_one(self.input(name, content.into()))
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
        let inputs = resources.into_iter().map(|(name, content)| {
            let mut input = self.input(name.as_ref(), content.into());
            input.requirements.must_fit_profiles = false;
            input
        });
        self.run.validate_collection(inputs)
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
        let files = files.into_iter().map(|file| file.0);
        let validate = |files| self.run.reports(files, &Options::default()).0;
        if self.run.project.check_references {
            return validate(files.collect());
        }
        // Only one file is held at a time.
        files.flat_map(|file| validate(vec![file])).collect()
    }

    /// Applies the fixes to a resource or to NDJSON, as `--fix` does: the safe ones, or the unsafe
    /// ones too. A fix that would add errors is left out. `None` if nothing changed.
    ///
    /// ```
    /// use ebm_validate::{Applicability, Validator};
    ///
    /// let validator = Validator::builder().build()?;
    /// let text = r#"{"resourceType": "Patient", "active": "true"}"#;
    ///
    /// let fixed = validator.fix("ada.json", text, Applicability::Safe).map(|fixed| fixed.text);
    /// assert_eq!(fixed.as_deref(), Some(r#"{"resourceType": "Patient", "active": true}"#));
    /// # Ok::<(), ebm_validate::Error>(())
    /// ```
    pub fn fix(&self, name: &str, text: &str, up_to: Applicability) -> Option<Fixed> {
        let (mark, body) = split_byte_order_mark(text);
        let fixed = self.run.fix(&run::File::in_memory(name, [], true), body, up_to, &[]);
        Some(Fixed { text: [mark, &fixed.text?].concat(), count: fixed.count, notes: fixed.notes })
    }

    /// What did not stop the guides from loading but may matter, such as an absent dependency.
    pub fn notices(&self) -> &[String] {
        &self.run.project.notices
    }

    pub(super) fn engine(&self) -> &Engine {
        self.run.engine()
    }

    fn input(&self, name: &str, bytes: Vec<u8>) -> Input {
        Input { placement: self.run.placement(name.as_ref()), ..Input::named(name, bytes) }
    }
}

/// Edits count bytes from after the mark.
pub(super) fn split_byte_order_mark(text: &str) -> (&str, &str) {
    let body = text.strip_prefix('\u{FEFF}').unwrap_or(text);
    text.split_at(text.len() - body.len())
}

impl fmt::Debug for Validator {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Validator").finish_non_exhaustive()
    }
}

//! Carries a text to another release of FHIR.

use serde::Serialize;

use super::validator::split_byte_order_mark;
use super::{Error, Validator};
use crate::diagnostic::Report;
use crate::edit::upgrade::{Converter, Goal, Mode, Verdict};
use crate::run;

/// The release to carry a resource to. A release's name, such as `"r6-ballot5"`, converts into it.
#[derive(Debug, Clone, Copy)]
pub struct Target<'t> {
    release: &'t str,
    allows_errors: bool,
}

/// What an upgrade or a conversion came to.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Converted {
    /// Whether the text changed and, if not, why.
    pub status: ConversionStatus,
    /// The new text, or the old one if it did not change.
    pub text: String,
    /// What was kept in extensions, and what stood in the way. The places are in the old text.
    pub reports: Vec<Report>,
}

/// How an upgrade or a conversion ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ConversionStatus {
    /// The text is now written for the new release.
    Converted,
    /// It needed no change.
    UpToDate,
    /// It was left as it is, for the reasons that the reports give.
    NeedsPerson,
}

impl<'t> From<&'t str> for Target<'t> {
    fn from(release: &'t str) -> Self {
        Self { release, allows_errors: false }
    }
}

impl Target<'_> {
    /// Also takes a resource that will then have new errors, as `--allow-errors` does.
    #[must_use]
    pub fn allow_errors(self, is_on: bool) -> Self {
        Self { allows_errors: is_on, ..self }
    }
}

impl Validator {
    /// Carries a resource or NDJSON to a later release, as `ebm-validate upgrade` does. The release
    /// that it is written for is the validator's, or else is detected.
    ///
    /// ```
    /// use ebm_validate::{ConversionStatus, Validator};
    ///
    /// let validator = Validator::builder().fhir_version("r5").build()?;
    /// let text = r#"{"resourceType": "Group", "type": "person", "membership": "definitional", "active": true}"#;
    ///
    /// let upgraded = validator.upgrade("group.json", text, "r6-ballot5")?;
    /// assert_eq!(upgraded.status, ConversionStatus::Converted);
    /// # Ok::<(), ebm_validate::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If no steps lead to that release.
    pub fn upgrade<'t>(
        &self,
        name: &str,
        text: &str,
        to: impl Into<Target<'t>>,
    ) -> Result<Converted, Error> {
        self.carry(name, text, to.into(), Mode::Upgrade)
    }

    /// As [`Self::upgrade`], but to an earlier or a later release, as `ebm-validate convert` does.
    ///
    /// # Errors
    ///
    /// If no steps lead to that release.
    pub fn convert<'t>(
        &self,
        name: &str,
        text: &str,
        to: impl Into<Target<'t>>,
    ) -> Result<Converted, Error> {
        self.carry(name, text, to.into(), Mode::Convert)
    }

    fn carry(&self, name: &str, text: &str, to: Target, mode: Mode) -> Result<Converted, Error> {
        let Target { release, allows_errors } = to;
        let goal = Goal { release, mode, allows_errors, is_source_stated: self.is_release_stated };
        let converter = Converter::new(self.engine(), goal).map_err(Error::new)?;

        let (mark, body) = split_byte_order_mark(text);
        let file = run::File::in_memory(name, [], true);
        let (verdict, reports) = self.run.convert(&converter, &file, body);
        let (status, text) = match verdict {
            Some(Verdict::Converted(new)) => (ConversionStatus::Converted, [mark, &new].concat()),
            Some(Verdict::UpToDate) | None => (ConversionStatus::UpToDate, text.to_owned()),
            Some(Verdict::NeedsPerson) => (ConversionStatus::NeedsPerson, text.to_owned()),
        };
        Ok(Converted { status, text, reports })
    }
}

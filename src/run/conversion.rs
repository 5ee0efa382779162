//! Carries the text of a file to another release.

use super::file::File;
use super::panics::catch_panic;
use super::settings::Run;
use crate::diagnostic::Report;
use crate::edit::upgrade::{Converter, FileOutcome, Outcome, Verdict};

impl Run {
    /// What becomes of the file, and the reports on it. A file that is not FHIR gets no verdict.
    pub fn convert(
        &self,
        converter: &Converter,
        file: &File,
        text: &str,
    ) -> (Option<Verdict>, Vec<Report>) {
        let mut outcome = FileOutcome::default();
        let edited = self.edit(file, text, |mut input| {
            input.requirements.must_fit_profiles = false;
            let line = input.stream_line;
            let converted = catch_panic(|| converter.convert(input)).unwrap_or_else(|panic| {
                Some(Outcome {
                    verdict: Verdict::NeedsPerson,
                    report: panic.report(file.name(), line),
                })
            });
            outcome.add(converted?)
        });
        let (verdict, mut reports) = outcome.finish(edited);
        for report in &mut reports {
            self.name_settings(report);
        }
        (verdict, reports)
    }
}

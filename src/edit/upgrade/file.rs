//! What the outcomes for the resources of one file come to.

use super::{Outcome, Verdict};
use crate::diagnostic::Report;

/// All lines of NDJSON are converted or none is, so that no file mixes two releases.
#[derive(Default)]
pub struct FileOutcome {
    reports: Vec<Report>,
    has_resource: bool,
    needs_person: bool,
}

impl FileOutcome {
    /// Takes the outcome for the file's next resource, and gives that resource's new text.
    pub fn add(&mut self, Outcome { verdict, report }: Outcome) -> Option<String> {
        self.has_resource = true;
        if report.stream_line.is_none() || !report.issues.is_empty() {
            self.reports.push(report);
        }
        self.needs_person |= matches!(verdict, Verdict::NeedsPerson);
        if let Verdict::Converted(text) = verdict { Some(text) } else { None }
    }

    /// `edited` is the whole new text, if any resource had one. A file that is not FHIR gets no verdict.
    pub fn finish(mut self, edited: Option<String>) -> (Option<Verdict>, Vec<Report>) {
        if self.needs_person {
            self.reports.retain(|report| !report.is_valid());
            return (Some(Verdict::NeedsPerson), self.reports);
        }
        let verdict = edited.map_or(Verdict::UpToDate, Verdict::Converted);
        (self.has_resource.then_some(verdict), self.reports)
    }
}

//! What became of each resource, and what can be said only of the whole run.

use std::sync::Arc;

use super::expectations;
use super::file::Files;
use super::links::{LinkFinder, Links};
use super::settings::Run;
#[cfg(feature = "project")]
use crate::diagnostic::BaselineTotals;
use crate::diagnostic::{Report, Summary};
use crate::document::Source;
use crate::engine::Input;
use crate::wording::{self, count, quote};

/// What became of one resource, or of a file that gave none.
#[derive(Debug, Clone)]
pub enum Verdict {
    Validated(Box<Report>),
    /// It is passed over as not FHIR. The text is its name.
    NotFhir(String),
    /// The configuration excludes it. The text is its name.
    Excluded(String),
    /// The run could not do what it was asked to. The text says why.
    Failed(String),
}

/// What a validation of files is to do, beside giving verdicts.
#[derive(Debug, Clone, Copy, Default)]
pub struct Gathering {
    /// Whether the findings are written to the baseline, instead of being held back by it.
    pub records_baseline: bool,
    /// Whether the summary lists the distinct findings.
    pub lists_distinct_findings: bool,
    /// How many bytes of resources to keep, for a front that draws their evidence. The evidence
    /// checks then run across those resources, since a plot or a table shows them together.
    pub room_to_draw: Option<usize>,
}

#[derive(Default)]
pub struct Conclusion {
    pub summary: Summary,
    /// How many findings were written to the baseline.
    pub recorded: Option<usize>,
    pub warnings: Vec<String>,
    pub drawn: Drawn,
}

/// The resources that were kept to be drawn.
#[derive(Default)]
pub struct Drawn {
    pub inputs: Vec<Input>,
    /// `reports[i]` is on `inputs[i]`.
    pub reports: Vec<Report>,
    /// How many resources there was no room for.
    pub omitted: usize,
    bytes: usize,
}

/// Takes in each verdict of a run, and comes to its conclusion.
pub(super) struct Tally<'r> {
    run: &'r Run,
    gathering: Gathering,
    #[cfg(feature = "project")]
    of_baseline: crate::project::Tally,
    in_baseline: usize,
    link_finder: LinkFinder,
    pub conclusion: Conclusion,
}

impl<'r> Tally<'r> {
    pub fn new(run: &'r Run, gathering: Gathering) -> Self {
        Self {
            run,
            gathering,
            #[cfg(feature = "project")]
            of_baseline: crate::project::Tally::default(),
            in_baseline: 0,
            link_finder: LinkFinder::default(),
            conclusion: Conclusion::default(),
        }
    }

    /// Whether the verdicts must be added in the order of the inputs.
    pub fn needs_order(&self) -> bool {
        // A baseline's entries are used up in turn.
        #[cfg(feature = "project")]
        if self.run.project.baseline.is_some() {
            return true;
        }
        self.gathering.lists_distinct_findings || self.gathering.room_to_draw.is_some()
    }

    /// Makes of the engine's report the one that the user sees.
    pub fn settle(&mut self, report: &mut Report, source: &Arc<Source>) {
        self.run.name_settings(report);
        let expected = self.run.expectations_of(&report.file);
        if !expected.is_empty() {
            self.conclusion.summary.failed_as_expected +=
                usize::from(expectations::judge(&expected, report, source));
            return;
        }
        #[cfg(feature = "project")]
        if let Some(baseline) = &self.run.project.baseline {
            self.in_baseline += if self.gathering.records_baseline {
                self.of_baseline.record(baseline, report)
            } else {
                self.of_baseline.hide(baseline, report)
            };
        }
    }

    /// Counts what gave no report.
    pub fn add_other(&mut self, verdict: &Verdict) {
        match verdict {
            Verdict::NotFhir(_) | Verdict::Excluded(_) => self.conclusion.summary.skipped += 1,
            Verdict::Failed(message) => self.conclusion.summary.failures.push(message.clone()),
            Verdict::Validated(_) => {}
        }
    }

    pub fn add_report(
        &mut self,
        report: &mut Report,
        source: &Arc<Source>,
        to_draw: Option<Input>,
    ) {
        self.settle(report, source);
        self.conclusion.summary.count(report);
        if self.gathering.lists_distinct_findings {
            self.conclusion.summary.count_distinct(report);
        }
        if let (Some(room), Some(input)) = (self.gathering.room_to_draw, to_draw) {
            self.conclusion.drawn.add(input, report, room);
        }
    }

    pub fn add_links(&mut self, links: &Links) {
        self.conclusion.summary.has_references_between_files |= self.link_finder.add(links);
    }

    /// Ends a run that has seen all its files, and gives each way in which it has failed.
    pub fn finish(&mut self, files: &Files) -> Vec<String> {
        self.conclusion.summary.best_release = self.best_release();
        let mut failures = Vec::new();
        if self.conclusion.summary.resources == 0 {
            let reason = self.reason_for_no_resource(files);
            failures.extend(reason.map(|reason| format!("nothing to validate: {reason}")));
        } else {
            failures.extend(self.unused_profile());
        }
        #[cfg(feature = "project")]
        failures.extend(self.finish_baseline().err());
        failures
    }

    /// The release to pin, if the files were read as several, and how many resources fit it.
    fn best_release(&self) -> Option<(String, usize)> {
        let summary = &self.conclusion.summary;
        if summary.releases.len() < 2 {
            return None;
        }
        let (index, fitting) = summary.best_fitting_release()?;
        Some((self.run.engine().catalogue.releases()[index].alias.clone(), fitting))
    }

    fn reason_for_no_resource(&self, files: &Files) -> Option<String> {
        let Summary { skipped, failures, .. } = &self.conclusion.summary;
        if !failures.is_empty() {
            None
        } else if files.if_empty.is_some() {
            files.if_empty.clone()
        } else if *skipped == 0 {
            Some("no .json, .xml or .ndjson file with content was found".to_owned())
        } else if files.may_skip_all {
            None
        } else {
            Some(format!("{} found, but no FHIR resource", count(*skipped, "file")))
        }
    }

    fn unused_profile(&self) -> Option<String> {
        // A file with errors may be too broken to show that it is of the profile's type.
        if self.conclusion.summary.errors > 0 {
            return None;
        }
        let unused = self.run.engine().profiles.iter().find(|profile| !profile.was_applied())?;
        let (name, kind) = (quote(&unused.text), wording::a(&unused.type_name));
        Some(format!("the profile {name} applied to nothing: no resource is {kind}"))
    }

    #[cfg(feature = "project")]
    fn finish_baseline(&mut self) -> Result<(), String> {
        let Some(baseline) = &self.run.project.baseline else { return Ok(()) };
        let policy = &self.run.engine().policy;
        if !self.gathering.records_baseline {
            let stale = self.of_baseline.stale(baseline, policy);
            self.conclusion.summary.baseline =
                Some(BaselineTotals { hidden: self.in_baseline, stale });
            return Ok(());
        }
        let written = self
            .of_baseline
            .save(baseline, policy)
            .map_err(|error| format!("cannot write {}: {error}", baseline.path.display()))?;
        self.conclusion.warnings.extend(written.notice);
        self.conclusion.recorded = Some(self.in_baseline);
        Ok(())
    }
}

impl Drawn {
    /// Past `room`, only resources with errors are kept. Past twice that, none is.
    fn add(&mut self, input: Input, report: &Report, room: usize) {
        let room = if report.is_valid() { room } else { room.saturating_mul(2) };
        if self.bytes > room {
            self.omitted += 1;
            return;
        }
        self.bytes += input.bytes.len();
        self.inputs.push(input);
        self.reports.push(report.clone());
    }
}

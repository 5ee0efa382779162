//! The HTML report, from the library.

use std::fmt;

use super::{File, Validator, with_stack};
use crate::diagnostic::Report;
use crate::engine::Input;
use crate::report::Summary;
use crate::report::html::{self, Run};

/// Validated files, kept so that their findings and their evidence can be shown.
pub struct Review<'v> {
    validator: &'v Validator,
    /// `inputs[i]` is what `reports[i]` is on.
    inputs: Vec<Input>,
    reports: Vec<Report>,
    summary: Summary,
}

impl Validator {
    /// Validates as [`Self::validate_files`] does, and keeps what HTML is made from.
    pub fn review(&self, files: impl IntoIterator<Item = File>) -> Review<'_> {
        let all: Vec<Input> = self.inputs(files).collect();
        let outcomes = with_stack(|| self.validate_inputs(all.iter().cloned()));
        let (mut inputs, mut reports, mut summary) = (Vec::new(), Vec::new(), Summary::default());
        for (input, outcome) in all.into_iter().zip(outcomes) {
            let Some(report) = outcome else {
                summary.skipped += 1;
                continue;
            };
            summary.count(&report);
            inputs.push(input);
            reports.push(report);
        }
        Review { validator: self, inputs, reports, summary }
    }
}

impl Review<'_> {
    /// One for each resource.
    pub fn reports(&self) -> &[Report] {
        &self.reports
    }

    /// The self-contained page that `--format html` writes.
    pub fn page(&self) -> String {
        with_stack(|| html::page(&self.run()))
    }

    /// The plots and tables of the resource whose report has this index, as HTML with its style;
    /// empty if there are none. A row with a finding links to `#f{index}-{index of the issue}`.
    pub fn figures(&self, index: usize) -> String {
        if index >= self.reports.len() {
            return String::new();
        }
        with_stack(|| html::figures(&self.run(), index))
    }

    fn run(&self) -> Run<'_> {
        Run {
            engine: self.validator.engine(),
            inputs: &self.inputs,
            reports: &self.reports,
            summary: &self.summary,
            omitted: 0,
        }
    }
}

impl fmt::Debug for Review<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Review").field("reports", &self.reports).finish_non_exhaustive()
    }
}

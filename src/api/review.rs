//! The HTML report, from the library.

use std::fmt;

use super::{File, Validator};
use crate::diagnostic::Report;
use crate::report::html;
use crate::run::{Conclusion, Gathering, Options, with_stack};

/// Validated files, kept so that their findings and their evidence can be shown.
pub struct Review<'v> {
    validator: &'v Validator,
    conclusion: Conclusion,
}

impl Validator {
    /// Validates as [`Self::validate_files`] does, and keeps what HTML is made from. Since plots and
    /// tables show the files together, the evidence checks run across them.
    pub fn review(&self, files: impl IntoIterator<Item = File>) -> Review<'_> {
        let gathering = Gathering { room_to_draw: Some(usize::MAX), ..Gathering::default() };
        let files = files.into_iter().map(|file| file.0).collect();
        let (_, mut conclusion) =
            self.run.reports(files, &Options { gathering, ..Options::default() });
        // That there is nothing to validate is for the caller to judge.
        conclusion.summary.failures.clear();
        Review { validator: self, conclusion }
    }
}

impl Review<'_> {
    /// One for each resource.
    pub fn reports(&self) -> &[Report] {
        &self.conclusion.drawn.reports
    }

    /// The self-contained page that `--format html` writes.
    pub fn page(&self) -> String {
        with_stack(|| html::page(&self.run()))
    }

    /// The plots and tables of the resource whose report has this index, as HTML with its style;
    /// empty if there are none. A row with a finding links to `#f{index}-{index of the issue}`.
    pub fn figures(&self, index: usize) -> String {
        if index >= self.reports().len() {
            return String::new();
        }
        with_stack(|| html::figures(&self.run(), index))
    }

    pub(super) fn run(&self) -> html::Run<'_> {
        let Conclusion { summary, drawn, .. } = &self.conclusion;
        let (engine, inputs, reports) = (self.validator.engine(), &drawn.inputs, &drawn.reports);
        html::Run { engine, inputs, reports, summary, omitted: drawn.omitted }
    }
}

impl fmt::Debug for Review<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Review").field("reports", &self.reports()).finish_non_exhaustive()
    }
}

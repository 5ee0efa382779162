//! `--baseline` and `--write-baseline`.

use std::fs;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::cli::{Outcome, terminal};
use crate::diagnostic::Report;
use crate::engine::Policy;
use crate::project::{Baseline, TextFile};
use crate::report::{BaselineTotals, Summary};
use crate::wording::count;

pub struct Baselining<'b> {
    baseline: &'b Baseline,
    /// Whether this run's findings become the baseline.
    is_recording: bool,
    taken: AtomicUsize,
}

/// The baseline to record in. It keeps its entries on the files that the run leaves out, and a file
/// that is no baseline is never replaced.
pub fn to_record_in(path: &Path) -> Outcome<Baseline> {
    match path.metadata() {
        Ok(metadata) if metadata.len() > 0 => Ok(Baseline::read(path)
            .map_err(|error| format!("--write-baseline would overwrite another file: {error}"))?),
        _ => Ok(Baseline::empty(path)),
    }
}

impl<'b> Baselining<'b> {
    pub fn new(baseline: &'b Baseline, is_recording: bool) -> Self {
        Self { baseline, is_recording, taken: AtomicUsize::new(0) }
    }

    pub fn apply(&self, report: &mut Report) {
        let taken = match self.is_recording {
            true => self.baseline.record(report),
            false => self.baseline.hide(report),
        };
        self.taken.fetch_add(taken, Ordering::Relaxed);
    }

    pub fn finish(&self, policy: &Policy, summary: &mut Summary) -> Outcome<()> {
        let taken = self.taken.load(Ordering::Relaxed);
        if !self.is_recording {
            summary.baseline =
                Some(BaselineTotals { hidden: taken, stale: self.baseline.stale(policy) });
            return Ok(());
        }
        let name = self.baseline.path.display();
        self.write(policy).map_err(|error| format!("cannot write {name}: {error}"))?;
        terminal::print_aside(&format!("Recorded {} in {name}\n", count(taken, "finding")));
        Ok(())
    }

    fn write(&self, policy: &Policy) -> std::io::Result<()> {
        let (path, text) = (&self.baseline.path, self.baseline.to_json(policy));
        match TextFile::read(path) {
            Ok(Some(earlier)) => earlier.write(&text),
            _ => fs::write(path, text),
        }
    }
}

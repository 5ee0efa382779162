//! Reads one file, and works out what it becomes.

use crate::cli::read;
use crate::diagnostic::Report;
use crate::edit::edit_lines;
use crate::edit::upgrade::{Upgrader, Verdict};
use crate::engine::{Input, Placement, Standing};
use crate::project::{Found, TextFile};
use crate::stream;

pub struct Job<'a> {
    pub upgrader: &'a Upgrader<'a>,
    pub found: &'a Found,
    pub placement: Placement,
}

/// One file's upgrade, not yet written.
pub struct Draft {
    pub file: TextFile,
    /// `None` if it is not FHIR.
    pub verdict: Option<Verdict>,
    pub reports: Vec<Report>,
}

impl Job<'_> {
    pub fn draft(&self) -> Result<Draft, String> {
        let (file, mut reports) = (self.read()?, Vec::new());
        let has_lines = stream::has_lines(stream::layout(&self.found.path), &file.text);
        let verdict = if has_lines {
            self.lines(&file.text, &mut reports)
        } else {
            self.resource(&file.text, None, &mut reports)
        };
        Ok(Draft { file, verdict, reports })
    }

    fn read(&self) -> Result<TextFile, String> {
        let (path, name) = (&self.found.path, read::name(&self.found.path));
        if read::is_stdin(path) || read::is_pipe(path) {
            return Err(format!("cannot upgrade {name}: only a file can be changed in place"));
        }
        let file = TextFile::load(path).map_err(|error| format!("cannot read {name}: {error}"))?;
        file.map_err(|reason| format!("cannot upgrade {name}: {reason}"))
    }

    fn resource(
        &self,
        text: &str,
        line: Option<usize>,
        reports: &mut Vec<Report>,
    ) -> Option<Verdict> {
        let outcome = self.upgrader.upgrade(Input {
            stream_line: line,
            standing: Standing { must_fit_profiles: false, must_be_fhir: self.found.is_named },
            placement: self.placement.clone(),
            ..Input::named(read::name(&self.found.path), text.into())
        })?;
        if line.is_none() || !outcome.report.issues.is_empty() {
            reports.push(outcome.report);
        }
        Some(outcome.verdict)
    }

    /// All lines are upgraded or none is, so that no file mixes two releases.
    fn lines(&self, text: &str, reports: &mut Vec<Report>) -> Option<Verdict> {
        let (mut has_resource, mut needs_person) = (false, false);
        let edited = edit_lines(text, |number, line| {
            let verdict = self.resource(line, Some(number), reports)?;
            has_resource = true;
            needs_person |= matches!(verdict, Verdict::NeedsPerson);
            if let Verdict::Upgraded(line) = verdict { Some(line) } else { None }
        });
        if needs_person {
            reports.retain(|report| !report.is_valid());
            return Some(Verdict::NeedsPerson);
        }
        has_resource.then(|| edited.map_or(Verdict::UpToDate, Verdict::Upgraded))
    }
}

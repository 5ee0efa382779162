//! What a run of `upgrade` or `convert` came to, and its last words.

use std::mem;

use rustc_hash::FxHashSet;

use super::{Converted, Destination};
use crate::cli::terminal;
use crate::definitions::Severity;
use crate::diagnostic::Report;
use crate::edit::upgrade::{Mode, Verdict};
use crate::report::text;
use crate::wording::count;

pub struct Totals {
    mode: Mode,
    pub converted: usize,
    up_to_date: usize,
    /// The names of the files that need a person.
    left: Vec<String>,
    shown_infos: FxHashSet<String>,
    hidden_infos: usize,
}

impl Totals {
    pub fn new(mode: Mode) -> Self {
        let (left, shown_infos) = Default::default();
        Self { mode, converted: 0, up_to_date: 0, left, shown_infos, hidden_infos: 0 }
    }

    pub fn command(&self) -> &'static str {
        match self.mode {
            Mode::Upgrade => "upgrade",
            Mode::Convert => "convert",
        }
    }

    fn past_tense(&self) -> &'static str {
        match self.mode {
            Mode::Upgrade => "Upgraded",
            Mode::Convert => "Converted",
        }
    }

    pub fn is_empty(&self) -> bool {
        self.converted + self.up_to_date + self.left.len() == 0
    }

    /// Sends a file's result to the destination, counts it, and gives its findings.
    pub fn deliver(
        &mut self,
        mut file: Converted,
        destination: &mut Destination,
    ) -> Result<Vec<Report>, String> {
        let (reports, verb) = (mem::take(&mut file.reports), self.past_tense());
        match file.verdict.take() {
            Some(Verdict::Converted(new)) => {
                destination.put(file, Some(&new), verb).map_err(|error| error.to_string())?;
                self.converted += 1;
            }
            Some(Verdict::UpToDate) => {
                destination.put(file, None, verb).map_err(|error| error.to_string())?;
                self.up_to_date += 1;
            }
            Some(Verdict::NeedsPerson) => self.left.push(file.file.name().to_owned()),
            None => {}
        }
        Ok(reports)
    }

    /// Most files keep the same few elements in extensions, which would bury the warnings.
    pub fn hide_repeats(&mut self, report: &mut Report) {
        let before = report.issues.len();
        report.issues.retain(|issue| {
            issue.severity != Severity::Info || self.shown_infos.insert(issue.message.clone())
        });
        self.hidden_infos += before - report.issues.len();
    }

    pub fn announce(&self, version: &str, is_diff: bool, is_in_place: bool) {
        let fate = if is_diff || is_in_place { "as it was" } else { "out" };
        for name in &self.left {
            terminal::print_aside(&format!("Left {} {fate}\n", text::plain(name)));
        }
        terminal::print_aside(&self.sentence(version, is_diff));
        if self.hidden_infos > 0 {
            let more = count(self.hidden_infos, "more place");
            terminal::say("note", &format!("the same elements are kept in extensions in {more}"));
        }
        if self.converted > 0 && is_in_place {
            // Many files fit several releases, and detection may give a tie to another.
            let flag = format!("validate with --fhir-version {version} from now on");
            terminal::say("note", &format!("{flag}, or set fhir-version in ebm-validate.toml"));
        }
    }

    fn sentence(&self, version: &str, is_diff: bool) -> String {
        let verb = if is_diff {
            format!("Would {}", self.command())
        } else {
            self.past_tense().to_owned()
        };
        let mut parts = vec![format!("{verb} {} to FHIR {version}", count(self.converted, "file"))];
        if self.up_to_date > 0 {
            parts.push(format!("{} needed no change", self.up_to_date));
        }
        if !self.left.is_empty() {
            parts.push(format!("{} left for a person", self.left.len()));
        }
        parts.join("; ") + "\n"
    }
}

//! What a run of `upgrade` came to, and its last words.

use rustc_hash::FxHashSet;

use crate::cli::terminal;
use crate::definitions::Severity;
use crate::diagnostic::Report;
use crate::report::text;
use crate::wording::count;

#[derive(Default)]
pub struct Totals {
    pub upgraded: usize,
    pub up_to_date: usize,
    /// The names of the files that need a person.
    pub left: Vec<String>,
    shown_infos: FxHashSet<String>,
    hidden_infos: usize,
}

impl Totals {
    pub fn is_empty(&self) -> bool {
        self.upgraded + self.up_to_date + self.left.len() == 0
    }

    /// Most files keep the same few elements in extensions, which would bury the warnings.
    pub fn hide_repeated_infos(&mut self, report: &mut Report) {
        let before = report.issues.len();
        report.issues.retain(|issue| {
            issue.severity != Severity::Info || self.shown_infos.insert(issue.message.clone())
        });
        self.hidden_infos += before - report.issues.len();
    }

    pub fn announce(&self, version: &str, is_diff: bool) {
        for name in &self.left {
            terminal::print_aside(&format!("Left {} as it was\n", text::plain(name)));
        }
        terminal::print_aside(&self.sentence(version, is_diff));
        if self.hidden_infos > 0 {
            let more = count(self.hidden_infos, "more place");
            terminal::say("note", &format!("the same elements are kept in extensions in {more}"));
        }
        if self.upgraded > 0 && !is_diff {
            // Many files fit several releases, and a tie goes to the oldest.
            let flag = format!("validate with --fhir-version {version} from now on");
            terminal::say("note", &format!("{flag}, or set fhir-version in ebm-validate.toml"));
        }
    }

    fn sentence(&self, version: &str, is_diff: bool) -> String {
        let verb = if is_diff { "Would upgrade" } else { "Upgraded" };
        let mut parts = vec![format!("{verb} {} to FHIR {version}", count(self.upgraded, "file"))];
        if self.up_to_date > 0 {
            parts.push(format!("{} needed no change", self.up_to_date));
        }
        if !self.left.is_empty() {
            parts.push(format!("{} left for a person", self.left.len()));
        }
        parts.join("; ") + "\n"
    }
}

//! One line for each finding, as compilers write them.

use std::fmt::Write;

use super::{Renderer, Style, repeats};
use crate::diagnostic::{Applicability, Fix, Issue, Report};
use crate::report::{Summary, text};

pub struct Short(pub Style);

impl Renderer for Short {
    fn render(&self, report: &Report) -> String {
        let mut out = String::new();
        for (issue, hidden) in repeats::fold(report, self.0) {
            out += &line(report, issue);
            let _ = if hidden > 0 {
                writeln!(out, " ({})", repeats::note(hidden))
            } else {
                writeln!(out)
            };
        }
        out
    }

    fn footer(&self, summary: &Summary) -> String {
        summary.closing_lines(self.0)
    }
}

pub fn line(report: &Report, issue: &Issue) -> String {
    let (file, rule) = (text::file_name(&report.file), text::plain(&issue.rule));
    let at = if issue.path.is_empty() { "" } else { ": " };
    let fix = issue.fix.as_ref().map(|fix| format!("; {}", offer(fix))).unwrap_or_default();
    let Issue { line, column, severity, .. } = issue;
    format!(
        "{file}:{line}:{column}: {severity}[{rule}] {}{at}{}{fix}",
        text::plain(&issue.path),
        text::with_help(issue)
    )
}

/// Which flags make the fix, and what it does.
pub fn offer(fix: &Fix) -> String {
    let flags = match fix.applicability {
        Applicability::Safe => "--fix",
        Applicability::Unsafe => "--fix --unsafe-fixes",
    };
    format!("{flags} will {}", text::plain(&fix.description))
}

//! One line for each finding, as compilers write them.

use std::fmt::Write;

use super::{Renderer, Style, Summary, repeats, text};
use crate::diagnostic::{Issue, Report};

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
        summary.line(self.0)
    }
}

pub fn line(report: &Report, issue: &Issue) -> String {
    let (file, rule) = (text::file_name(&report.file), text::plain(&issue.rule));
    let at = if issue.path.is_empty() { "" } else { ": " };
    let Issue { line, column, severity, .. } = issue;
    format!(
        "{file}:{line}:{column}: {severity}[{rule}] {}{at}{}",
        text::plain(&issue.path),
        text::with_help(issue)
    )
}

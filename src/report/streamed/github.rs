//! Workflow commands that GitHub Actions shows as annotations.

use super::{Renderer, Style};
use crate::definitions::Severity;
use crate::diagnostic::{Issue, Report};
use crate::report::{Summary, text};

pub struct Github(pub Style);

impl Renderer for Github {
    fn render(&self, report: &Report) -> String {
        let annotation = |issue: &Issue| {
            let command = match issue.severity {
                Severity::Error => "error",
                Severity::Warning => "warning",
                Severity::Info => "notice",
            };
            let file = property(&text::with_forward_slashes(&report.file));
            let title = property(format!("{} {}", issue.rule, issue.path).trim_end());
            let message = text::with_help(issue).replace('%', "%25");
            format!(
                "::{command} file={file},line={},col={},title={title}::{message}\n",
                issue.line, issue.column
            )
        };
        report.issues.iter().map(annotation).collect()
    }

    fn failure(&self, message: &str) -> String {
        format!("::error title=ebm-validate::{}\n", text::plain(message).replace('%', "%25"))
    }

    fn footer(&self, summary: &Summary) -> String {
        summary.closing_lines(self.0)
    }
}

fn property(value: &str) -> String {
    text::plain(value).replace('%', "%25").replace(':', "%3A").replace(',', "%2C")
}

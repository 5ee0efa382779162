//! JUnit XML: a suite of one test for each resource, so that no total is needed up front.

use super::{Renderer, Style, short};
use crate::diagnostic::{Issue, Report};
use crate::report::{Summary, text};
use crate::wording::escape_markup;

pub struct Junit(pub Style);

impl Renderer for Junit {
    fn render(&self, report: &Report) -> String {
        let safe = |value: &str| escape_markup(&text::plain(value));
        let lines = |issues: &[&Issue]| {
            issues
                .iter()
                .map(|it| escape_markup(&short::line(report, it)))
                .collect::<Vec<_>>()
                .join("\n")
        };
        let fails = |issue: &&Issue| issue.severity <= self.0.least_failing();
        let (failures, others): (Vec<&Issue>, Vec<&Issue>) = report.issues.iter().partition(fails);
        let file = safe(&report.file);
        let name = report.stream_line.map_or(file.clone(), |line| format!("{file}:{line}"));
        let failure = failures.first().map(|first| {
            format!(
                "      <failure type=\"{}\" message=\"{}\">{}</failure>\n",
                safe(&first.rule),
                safe(&first.message),
                lines(&failures)
            )
        });
        let output = (!others.is_empty())
            .then(|| format!("      <system-out>{}</system-out>\n", lines(&others)));
        format!(
            "  <testsuite name=\"{name}\" tests=\"1\" failures=\"{}\" errors=\"0\">\n    \
             <testcase name=\"{name}\" classname=\"{}\" file=\"{file}\">\n{}{}    \
             </testcase>\n  </testsuite>\n",
            usize::from(failure.is_some()),
            safe(report.resource_type.as_deref().unwrap_or("ebm-validate")),
            failure.unwrap_or_default(),
            output.unwrap_or_default(),
        )
    }

    fn failure(&self, message: &str) -> String {
        let message = escape_markup(&text::plain(message));
        format!(
            "  <testsuite name=\"ebm-validate\" tests=\"1\" failures=\"0\" errors=\"1\">\n    \
             <testcase name=\"{message}\" classname=\"ebm-validate\">\n      \
             <error message=\"{message}\"/>\n    \
             </testcase>\n  </testsuite>\n"
        )
    }

    fn header(&self) -> String {
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"ebm-validate\">\n"
            .to_owned()
    }

    fn footer(&self, _: &Summary) -> String {
        "</testsuites>\n".to_owned()
    }
}

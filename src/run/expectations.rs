//! Resources that must fail, such as those with which a guide's author shows that a profile bites.

use std::sync::Arc;

use crate::diagnostic::{Finding, Report, declare_findings};
use crate::document::{Source, Span};
use crate::engine::Expectation;

declare_findings! {
    /// A resource that is meant to fail lacks the error that was expected of it.
    ///
    /// `--expect` and `[[expect]]` name an error that a resource must have. A resource that has it
    /// passes, and its findings are not shown. One that lacks it gets this error, beside its own
    /// findings. Either the example is no longer wrong, or the profile no longer rejects it.
    UNMET = "expect", Error {
        example: r#"{"resourceType": "Patient", "gender": "female"}"#,
        correction: ("female", "woman"),
        arguments: &["--expect", "binding"],
    }
}

/// Passes a report that has all the expected errors, and says whether it has. Any other gets an
/// error for each that it lacks.
pub fn judge(expected: &[&Expectation], report: &mut Report, source: &Arc<Source>) -> bool {
    let is_unmet = |it: &&&Expectation| !report.issues.iter().any(|issue| it.is_met_by(issue));
    let unmet: Vec<&&Expectation> = expected.iter().filter(is_unmet).collect();
    if unmet.is_empty() {
        report.issues.clear();
        return true;
    }
    let findings = unmet.into_iter().map(|it| finding(it, report, source)).collect();
    report.issues.splice(..0, Report::new(source, findings).issues);
    false
}

fn finding(expected: &Expectation, report: &Report, source: &Arc<Source>) -> Finding {
    let instead = if report.issues.iter().any(|issue| issue.is_unreadable) {
        "could not be read"
    } else if report.is_valid() {
        "is valid"
    } else {
        "has only other errors"
    };
    let message = format!("this is expected to fail ({expected}), but it {instead}");
    let start = source.text.len() - source.text.trim_start().len();
    Finding::in_text(&UNMET, source, Span::of_char(&source.text, start), message)
        .aspect(expected.to_string())
        .help(format!(
            "mend the example or the profile, or change the expectation ({})",
            expected.place.trim_end_matches([':', ' '])
        ))
}

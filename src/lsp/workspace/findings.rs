//! Validates and fixes a text as the command would, were it saved at a path.

use std::path::Path;
use std::sync::Arc;

use crate::diagnostic::{Applicability, Issue, Report, rules};
use crate::document::{Source, Span};
use crate::edit;
use crate::engine::{Input, Parsed};
use crate::project::Project;
use crate::stream::{self, Layout};

/// What a file that cannot be parsed must hold to count as FHIR. The command takes any file that
/// is cut short for a damaged resource, but in an editor all files are cut short at times.
const SIGNS_OF_FHIR: [&str; 3] = ["resourceType", "hl7.org/fhir", " value="];

/// `others` are the files that references may lead to, where those are checked.
pub fn issues(project: &Project, path: &Path, text: &str, others: &[&Parsed]) -> Vec<Issue> {
    if is_stream(path) {
        return of_stream(project, path, text, others);
    }
    let report = match project.check_references {
        true => project.validate_among(path, text, others),
        false => project.validate(path, text),
    };
    report.filter(|it| !is_other_file_unfinished(it, text)).map_or_else(Vec::new, |it| it.issues)
}

/// Each line is a resource. The spans in an issue's own line count from the start of the text.
fn of_stream(project: &Project, path: &Path, text: &str, others: &[&Parsed]) -> Vec<Issue> {
    let parse = |path: &Path, text: &str, stream_line| {
        Some(Input { stream_line, ..project.input(path, text)? }.parse())
    };
    let lines = (1..).zip(text.lines()).filter(|(_, line)| !line.trim_ascii().is_empty());
    let mut inputs: Vec<Parsed> =
        lines.filter_map(|(number, line)| parse(path, line, Some(number))).collect();
    let own_count = inputs.len();
    let reports = if project.check_references {
        let sources = others.iter().map(|it| &it.source);
        inputs.extend(sources.filter_map(|it| parse(it.name.as_ref(), &it.text, it.stream_line)));
        project.engine.validate_together(&inputs)
    } else {
        inputs.iter().map(|parsed| project.engine.validate(parsed)).collect()
    };

    let breaks = text.match_indices('\n').map(|(at, _)| at + 1);
    let line_starts: Vec<usize> = std::iter::once(0).chain(breaks).collect();
    let mut issues = Vec::new();
    for (Parsed { source, .. }, report) in inputs.iter().zip(reports).take(own_count) {
        let Some(report) = report.filter(|it| !is_other_file_unfinished(it, text)) else {
            continue;
        };
        let start = source.stream_line.map_or(0, |number| line_starts[number - 1]);
        let found = project.without_baseline(report).issues.into_iter();
        issues.extend(found.map(|issue| shifted(issue, source, start as u32)));
    }
    issues
}

/// The text with every safe fix made, if there is any.
pub fn fixed(project: &Project, path: &Path, text: &str) -> Option<String> {
    let fix = |resource: &str| {
        let validate = |text: &str| project.validate(path, text);
        Some(edit::fix_all(resource, Applicability::Safe, validate)?.text)
    };
    match is_stream(path) {
        true => edit::edit_lines(text, |_, line| fix(line)),
        false => fix(text),
    }
}

fn is_stream(path: &Path) -> bool {
    stream::layout(path) == Some(Layout::Lines)
}

fn is_other_file_unfinished(report: &Report, text: &str) -> bool {
    report.resource_type.is_none()
        && report.issues.iter().all(|issue| issue.rule == rules::SYNTAX.id)
        && !SIGNS_OF_FHIR.iter().any(|sign| text.contains(sign))
}

fn shifted(mut issue: Issue, own: &Arc<Source>, distance: u32) -> Issue {
    let labels = issue.labels.iter_mut().filter(|label| Arc::ptr_eq(&label.source, own));
    let edits = issue.fix.iter_mut().flat_map(|fix| &mut fix.edits);
    for span in labels.map(|label| &mut label.span).chain(edits.map(|edit| &mut edit.span)) {
        *span = Span { start: span.start + distance, end: span.end + distance };
    }
    issue
}

//! The run as a whole: the verdict, the counts by rule, and what was checked.

use std::cmp::Reverse;

use maud::{Markup, html};
use rustc_hash::FxHashMap;

use super::selection::Selection;
use super::{Run, words};
use crate::definitions::Severity;
use crate::diagnostic::Report;
use crate::manual;
use crate::report::Summary;
use crate::wording::count;

const MOST_RULES: usize = 200;
const MOST_FILES: usize = 2000;

pub fn verdict(summary: &Summary) -> String {
    match (summary.resources, summary.errors, summary.warnings) {
        (_, 0, _) if !summary.failures.is_empty() => "Not all was checked".to_owned(),
        (0, ..) => "Nothing was checked".to_owned(),
        (_, 0, 0) => "Valid".to_owned(),
        (_, 0, warnings) => format!("Valid, with {}", count(warnings, "warning")),
        (1, errors, _) => format!("Not valid: {}", count(errors, "error")),
        _ => summary.invalid_share().unwrap_or_else(|| "Not valid".to_owned()),
    }
}

pub fn header(run: &Run, selection: &Selection, has_evidence: bool) -> Markup {
    let summary = run.summary;
    let tone = match summary {
        Summary { errors: 1.., .. } => "error",
        _ if !summary.failures.is_empty() => "error",
        Summary { warnings: 1.., .. } | Summary { resources: 0, .. } => "warning",
        _ => "valid",
    };
    html! {
        header {
            div.verdict.(tone) {
                p.kicker { "Validation report" }
                h1 { (verdict(summary)) }
                p { (summary) "." }
                (caveats(summary))
            }
            (left_out(run, selection))
            nav aria-label="Contents" {
                @if selection.count() > 0 { a href="#findings" { "Findings" } }
                @if has_evidence { a href="#evidence" { "Evidence" } }
                a href="#files" { "What was checked" }
            }
            @if !summary.by_rule.is_empty() { (counts_by_rule(run)) }
        }
    }
}

/// What the verdict does not cover.
fn caveats(summary: &Summary) -> Markup {
    const MOST_FAILURES: usize = 50;
    html! {
        @for failure in summary.failures.iter().take(MOST_FAILURES) {
            p { b { "Failed: " } (words::prose(failure)) }
        }
        @if summary.failures.len() > MOST_FAILURES {
            p { "And " (count(summary.failures.len() - MOST_FAILURES, "more failure")) "." }
        }
        @if let Some(baseline) = summary.baseline.as_ref().filter(|it| it.hidden > 0) {
            p { "A baseline hides " (count(baseline.hidden, "known finding")) "." }
        }
    }
}

fn left_out(run: &Run, selection: &Selection) -> Markup {
    let found: usize = run.summary.by_rule.values().sum();
    html! {
        @if run.omitted > 0 || selection.count() < found {
            p.left-out {
                "This run is too large for one page. "
                @if run.omitted > 0 {
                    "It leaves out " (count(run.omitted, "resource")) ", with any plots and tables. "
                }
                @if selection.count() < found {
                    "It shows " (selection.count()) " of the " (count(found, "finding")) ". "
                }
                "The counts are of the whole run, and " code { "--format json" }
                " lists every finding."
            }
        }
    }
}

fn counts_by_rule(run: &Run) -> Markup {
    let mut rows: Vec<_> = run.summary.by_id.iter().collect();
    rows.sort_by_key(|((_, severity), number)| (*severity, Reverse(**number)));
    let files = files_by_rule(run.reports);
    let meaning =
        |id: &str| run.summary.invariants.get(id).cloned().or_else(|| manual::summary_of(id));
    html! {
        table #rules {
            caption { "Findings by rule" }
            thead { tr { th.number { "Count" } th { "Severity" } th { "Rule" } th { "Meaning" } } }
            tbody {
                @for ((id, severity), number) in rows.iter().take(MOST_RULES) {
                    tr {
                        td.number { (number) }
                        td { span.badge.(severity) { (severity) } }
                        td { a href="#findings" data-rule=(words::name(id)) data-severity=(severity) { (words::name(id)) } }
                        td {
                            (words::prose(&meaning(id).unwrap_or_default()))
                            @if run.summary.resources > 1 {
                                (names_of(files.get(&(id.as_str(), *severity)).map_or(&[], Vec::as_slice)))
                            }
                        }
                    }
                }
            }
        }
        @if rows.len() > MOST_RULES {
            p.left-out { "Left out: " (count(rows.len() - MOST_RULES, "more rule")) "." }
        }
    }
}

/// The names of the files that have each kind of finding.
fn files_by_rule(reports: &[Report]) -> FxHashMap<(&str, Severity), Vec<&str>> {
    let mut files: FxHashMap<_, Vec<&str>> = FxHashMap::default();
    for report in reports {
        for issue in &report.issues {
            let names = files.entry((issue.id.as_str(), issue.severity)).or_default();
            if names.last() != Some(&report.file.as_str()) {
                names.push(&report.file);
            }
        }
    }
    files
}

fn names_of(files: &[&str]) -> Markup {
    const MOST_NAMES: usize = 50;
    html! {
        @if !files.is_empty() {
            details.about {
                summary { "In " (count(files.len(), "file")) }
                ul {
                    @for file in files.iter().take(MOST_NAMES) { li { (words::name(file)) } }
                    @if files.len() > MOST_NAMES { li { "and " (files.len() - MOST_NAMES) " more" } }
                }
            }
        }
    }
}

/// Every input, so that one without findings can be seen to have been checked. The invalid come
/// first, and then those with warnings.
pub fn files(run: &Run) -> Markup {
    let mut reports: Vec<&Report> = run.reports.iter().collect();
    reports.sort_by_cached_key(|it| {
        (it.is_valid(), it.issues.iter().all(|it| it.severity != Severity::Warning))
    });
    let unlisted = reports.len().saturating_sub(MOST_FILES) + run.omitted;
    html! {
        section #files {
            h2 { "What was checked" }
            table {
                thead { tr { th { "File" } th { "Read as" } th { "Result" } } }
                tbody {
                    @for report in reports.iter().take(MOST_FILES) {
                        tr {
                            td { (words::input_name(report)) }
                            td { (read_as(report)) }
                            td { (result(report)) }
                        }
                    }
                }
            }
            @if unlisted > 0 {
                p.left-out { "Left out: " (count(unlisted, "more resource")) "." }
            }
        }
    }
}

/// Its type, its release and the ids of its profiles.
pub fn read_as(report: &Report) -> String {
    let release = report.fhir_version.as_ref().map(|version| format!("FHIR {version}"));
    let profiles = report.profiles.iter().filter_map(|url| url.rsplit('/').next());
    let parts: Vec<&str> =
        report.resource_type.iter().chain(&release).map(String::as_str).chain(profiles).collect();
    words::name(&parts.join(" · "))
}

fn result(report: &Report) -> Markup {
    let number_of = |severity| report.issues.iter().filter(|it| it.severity == severity).count();
    let (errors, warnings) = (number_of(Severity::Error), number_of(Severity::Warning));
    html! {
        @if errors > 0 {
            span.badge.error { (count(errors, "error")) }
        } @else {
            span.badge.valid { "valid" }
        }
        @if warnings > 0 { " " span.badge.warning { (count(warnings, "warning")) } }
    }
}

//! The run as a whole: the verdict, the counts by rule, and what was checked.

use std::cmp::Reverse;

use maud::{Markup, html};

use super::selection::Selection;
use super::{Run, words};
use crate::definitions::Severity;
use crate::diagnostic::{Report, rules};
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
        (_, errors, _) => format!("Not valid: {}", count(errors, "error")),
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
            @if !summary.by_rule.is_empty() { (counts_by_rule(summary)) }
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

fn counts_by_rule(summary: &Summary) -> Markup {
    let mut rows: Vec<_> = summary.by_rule.iter().collect();
    rows.sort_by_key(|((_, severity), number)| (*severity, Reverse(**number)));
    html! {
        table #rules {
            caption { "Findings by rule" }
            thead { tr { th.number { "Count" } th { "Severity" } th { "Rule" } th { "Meaning" } } }
            tbody {
                @for ((rule, severity), number) in rows.iter().take(MOST_RULES) {
                    tr {
                        td.number { (number) }
                        td { span.badge.(severity) { (severity) } }
                        td { a href="#findings" data-rule=(words::name(rule)) { (words::name(rule)) } }
                        td { (rules::find(rule).map_or("An invariant does not hold", |it| it.summary)) }
                    }
                }
            }
        }
        @if rows.len() > MOST_RULES {
            p.left-out { "Left out: " (count(rows.len() - MOST_RULES, "more rule")) "." }
        }
    }
}

/// Every input, so that one without findings can be seen to have been checked.
pub fn files(run: &Run) -> Markup {
    const MOST_UNFOLDED: usize = 30;
    let unlisted = run.reports.len().saturating_sub(MOST_FILES) + run.omitted;
    html! {
        section #files {
            h2 { "What was checked" }
            details open[run.reports.len() <= MOST_UNFOLDED] {
                summary { (count(run.summary.resources, "resource")) }
                table {
                    thead { tr { th { "File" } th { "Read as" } th { "Result" } } }
                    tbody {
                        @for report in run.reports.iter().take(MOST_FILES) {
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

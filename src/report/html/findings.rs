//! Each file's findings, and the form that filters them.

use std::collections::BTreeSet;

use maud::{Markup, html};

use super::selection::{FindingId, Selection};
use super::{Run, excerpt, overview, words};
use crate::definitions::Severity;
use crate::diagnostic::{Issue, Report};
use crate::wording::count;

pub fn section(run: &Run, selection: &Selection) -> Markup {
    let files: Vec<File> = (run.reports.iter().enumerate())
        .map(|(input, report)| File::new(input, report, selection))
        .filter(|file| !file.shown.is_empty())
        .collect();
    html! {
        @if !files.is_empty() {
            section #findings {
                h2 { "Findings" }
                (filters(&files))
                @for file in &files { (file.article()) }
            }
        }
    }
}

struct File<'r> {
    report: &'r Report,
    shown: Vec<(FindingId, &'r Issue)>,
}

impl<'r> File<'r> {
    fn new(input: usize, report: &'r Report, selection: &Selection) -> Self {
        let ids = (0..).map(|issue| FindingId { input, issue });
        let shown = ids.zip(&report.issues).filter(|(id, _)| selection.shows(*id)).collect();
        Self { report, shown }
    }

    fn article(&self) -> Markup {
        let left_out = self.report.issues.len() - self.shown.len();
        html! {
            article.file {
                h3 { (words::input_name(self.report)) }
                p.about { (overview::read_as(self.report)) }
                @for (id, issue) in &self.shown { (finding(*id, issue)) }
                @if left_out > 0 {
                    p.left-out { "Left out: " (count(left_out, "more finding")) " in this file." }
                }
            }
        }
    }
}

/// Hidden until the script that works it has run.
fn filters(files: &[File]) -> Markup {
    let issues = || files.iter().flat_map(|file| &file.shown).map(|(_, issue)| issue);
    let severities: BTreeSet<Severity> = issues().map(|issue| issue.severity).collect();
    let rules: BTreeSet<&str> = issues().map(|issue| issue.id.as_str()).collect();
    html! {
        form #filters hidden aria-label="Filter the findings" autocomplete="off" {
            @for severity in severities {
                label { input type="checkbox" name="severity" value=(severity) checked; (severity) }
            }
            label {
                "Rule"
                select name="rule" {
                    option value="" { "all" }
                    @for rule in rules { option { (words::name(rule)) } }
                }
            }
            label { "File" input type="search" name="file" placeholder="part of a name"; }
            output name="shown" {}
        }
    }
}

fn finding(id: FindingId, issue: &Issue) -> Markup {
    let (severity, rule) = (issue.severity, words::name(&issue.id));
    html! {
        div.finding.(severity) id=(id) data-severity=(severity) data-rule=(rule) {
            p { span.badge { (severity) } " " strong { (words::prose(&issue.message)) } }
            p.about {
                code { (rule) } " · line " (issue.line) ", column " (issue.column)
                @if !issue.path.is_empty() { " · " (words::name(&issue.path)) }
                @if let Some(origin) = &issue.origin { " · from " (words::name(&origin.name)) }
            }
            (excerpt::of_labels(&issue.labels))
            @if let Some(help) = &issue.help { p { b { "Help: " } (words::prose(help)) } }
            @if let Some(fix) = &issue.fix { p { b { "Fix: " } (words::prose(&fix.description)) } }
        }
    }
}

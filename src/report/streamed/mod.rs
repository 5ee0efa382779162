//! One file for each format that is rendered in parallel, and written as the reports come.

mod closing;
mod distinct;
mod excerpt;
mod github;
mod json;
mod junit;
mod markdown;
mod outcome;
mod own;
mod pretty;
mod repeats;
mod sarif;
mod short;
mod writer;

pub use outcome::outcome_issues;
pub use own::is_own_output;
pub use pretty::Pretty;
pub use writer::Writer;

use super::Summary;
use crate::definitions::Severity;
use crate::diagnostic::Report;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// Each finding with the text to edit
    #[default]
    Pretty,
    /// One line for each finding
    Short,
    /// For scripts
    Json,
    /// For pipes: each result of the JSON report as a line of its own
    Ndjson,
    /// A FHIR OperationOutcome, or a Bundle of them
    Outcome,
    /// SARIF 2.1.0, for code scanning
    Sarif,
    /// Annotations for GitHub Actions
    Github,
    /// JUnit XML, for CI servers
    Junit,
    /// One page with the findings and plots of the evidence, to open, print or mail
    Html,
    /// For a comment on a pull request: the verdict, two tables, and details that fold
    Markdown,
    /// Each distinct finding once, with its count and its first place
    Summary,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Style {
    pub colour: bool,
    /// The width to wrap at, on a terminal.
    pub width: Option<usize>,
    pub shows_repeats: bool,
    pub shows_skipped: bool,
    pub hides_summary: bool,
    pub denies_warnings: bool,
    /// Whether each OperationOutcome is a line of its own, written at once, and not in a Bundle.
    pub answers_each_line: bool,
}

impl Style {
    /// The mildest finding that makes the run fail.
    pub fn least_failing(self) -> Severity {
        if self.denies_warnings { Severity::Warning } else { Severity::Error }
    }
}

pub trait Renderer: Sync {
    /// One resource's part of the output; empty if it has none.
    fn render(&self, report: &Report) -> String;

    /// The part that tells of something that could not be validated, unless the footer does.
    fn failure(&self, _message: &str) -> String {
        String::new()
    }

    fn header(&self) -> String {
        String::new()
    }

    /// What goes between two parts.
    fn separator(&self) -> &'static str {
        ""
    }

    fn footer(&self, summary: &Summary) -> String;

    /// The whole output when no resource has a part.
    fn without_parts(&self, summary: &Summary) -> String {
        self.header() + &self.footer(summary)
    }

    /// For a format whose only part stands alone: what each of several parts becomes.
    fn as_one_of_many(&self, _index: usize, _part: &str) -> Option<String> {
        None
    }
}

impl Format {
    pub fn renderer(self, style: Style) -> Box<dyn Renderer> {
        match self {
            Self::Pretty => Box::new(Pretty::new(style)),
            Self::Short => Box::new(short::Short(style)),
            Self::Json => Box::new(json::Json),
            Self::Ndjson => Box::new(json::Ndjson),
            Self::Outcome if style.answers_each_line => Box::new(outcome::OutcomeLines),
            Self::Outcome => Box::new(outcome::Outcome),
            Self::Sarif => Box::new(sarif::Sarif),
            Self::Github => Box::new(github::Github(style)),
            Self::Junit => Box::new(junit::Junit(style)),
            Self::Html => Box::new(Unframed),
            Self::Markdown => Box::new(markdown::Markdown(style)),
            Self::Summary => Box::new(distinct::Distinct(style)),
        }
    }

    /// Whether each report must be given to [`Summary::count_distinct`] too.
    pub fn needs_distinct_findings(self) -> bool {
        matches!(self, Self::Markdown | Self::Summary)
    }
}

/// Adds nothing to a report that is made in one piece, once the run has ended.
struct Unframed;

impl Renderer for Unframed {
    fn render(&self, _: &Report) -> String {
        String::new()
    }

    fn footer(&self, _: &Summary) -> String {
        String::new()
    }
}

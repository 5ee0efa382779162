//! Assertions on a report. A failure shows the input and every finding.

use std::fmt;

use ebm_validate::{Issue, Report};

#[must_use = "assert something of it"]
pub struct Outcome {
    pub text: String,
    pub report: Report,
}

impl Outcome {
    /// Each finding as `severity rule path`, in the order of the text.
    pub fn findings(&self) -> Vec<String> {
        self.report.issues.iter().map(summary).collect()
    }

    /// Keeps only the findings of one rule.
    pub fn of_rule(mut self, rule: &str) -> Self {
        self.report.issues.retain(|issue| issue.rule == rule);
        self
    }

    /// There are these findings and no others, in any order.
    #[track_caller]
    pub fn finds_all(&self, expected: &[&str]) -> &Self {
        let (mut found, mut expected) = (self.findings(), expected.to_vec());
        found.sort_unstable();
        expected.sort_unstable();
        assert_eq!(found, expected, "{self}");
        self
    }

    /// The findings are of these kinds, in the order of the text.
    #[track_caller]
    pub fn has_ids(&self, expected: &[&str]) -> &Self {
        let ids: Vec<&str> = self.report.issues.iter().map(|issue| issue.id.as_str()).collect();
        assert_eq!(ids, expected, "{self}");
        self
    }

    /// There is this finding and no other.
    #[track_caller]
    pub fn finds(&self, expected: &str) -> &Self {
        self.finds_all(&[expected])
    }

    /// There is no finding of any severity.
    #[track_caller]
    pub fn is_clean(&self) -> &Self {
        self.finds_all(&[])
    }

    /// Some finding's message or help holds these words.
    #[track_caller]
    pub fn says(&self, words: &str) -> &Self {
        let mut texts =
            self.report.issues.iter().flat_map(|it| it.help.iter().chain([&it.message]));
        assert!(texts.any(|text| text.contains(words)), "nothing says {words:?}\n{self}");
        self
    }

    /// The first finding's line and column are where this text starts.
    #[track_caller]
    pub fn points_at(&self, start: &str) -> &Self {
        let issue = &self.report.issues[0];
        let line = self.text.lines().nth(issue.line - 1).unwrap();
        let rest: String = line.chars().skip(issue.column - 1).collect();
        assert!(rest.starts_with(start), "points at {rest:?}, not {start:?}\n{self}");
        self
    }

    #[track_caller]
    pub fn is_on_line(&self, line: usize) -> &Self {
        assert_eq!(self.report.issues[0].line, line, "{self}");
        self
    }

    #[track_caller]
    pub fn is_read_as(&self, version: &str) -> &Self {
        assert_eq!(self.report.fhir_version.as_deref(), Some(version), "{self}");
        self
    }
}

fn summary(issue: &Issue) -> String {
    let severity = format!("{:?}", issue.severity).to_lowercase();
    format!("{severity} {} {}", issue.rule, issue.path).trim_end().to_owned()
}

impl fmt::Display for Outcome {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        for issue in &self.report.issues {
            let Issue { line, column, message, help, .. } = issue;
            let help = help.as_deref().unwrap_or("no help");
            writeln!(formatter, "{line}:{column} {}: {message} ({help})", summary(issue))?;
        }
        write!(formatter, "in {:.3000}", self.text)
    }
}

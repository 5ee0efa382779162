//! GitHub's Markdown, for a comment on a pull request or a job's summary.

use std::cmp::Reverse;
use std::fmt::Write;

use super::{Renderer, Style};
use crate::definitions::Severity;
use crate::diagnostic::{FileFindings, Listed, Report, Summary, text};
use crate::manual;
use crate::wording::count;

/// GitHub takes a comment of up to 65,536 characters. This counts bytes, and leaves room for the
/// lines that say what was left out.
const MOST_BYTES: usize = 64_000;
const MOST_ROWS: usize = 50;
/// How the report starts, so that a later run knows it as its own.
pub const OPENING: &str = "## ebm-validate: ";

pub struct Markdown(pub Style);

impl Renderer for Markdown {
    fn render(&self, _: &Report) -> String {
        String::new()
    }

    fn footer(&self, summary: &Summary) -> String {
        let mut files: Vec<_> = summary.listing.files.iter().collect();
        files.sort_by_key(|(_, findings)| (findings.errors == 0, findings.warnings == 0));

        let mut page = Page(format!("{OPENING}{}\n", self.verdict(summary)));
        let closing = summary.closing_lines(Style { hides_summary: false, ..self.0 });
        page.add_each(
            "\n",
            closing.lines().rev().map(|line| format!("- {}\n", escape(line))),
            "line",
        );
        let failures = summary.failures.iter().map(|failure| format!("- {}\n", escape(failure)));
        page.add_each("\n### What could not be done\n\n", failures, "failure");
        page.add_each(RULE_HEADINGS, rule_rows(summary), "rule");
        let file_rows = files.iter().map(|(name, findings)| {
            format!("| {} | {} | {} |\n", escape(name), findings.errors, findings.warnings)
        });
        page.add_each(FILE_HEADINGS, file_rows, "file");
        page.add_details(&files, summary);
        page.0
    }
}

const RULE_HEADINGS: &str =
    "\n| Rule | Severity | Findings | Meaning |\n| --- | --- | ---: | --- |\n";
const FILE_HEADINGS: &str = "\n| File | Errors | Warnings |\n| --- | ---: | ---: |\n";

impl Markdown {
    fn verdict(&self, summary: &Summary) -> String {
        if !summary.failures.is_empty() {
            "the run is incomplete".to_owned()
        } else if let Some(invalid) = summary.invalid_share() {
            invalid
        } else if self.0.denies_warnings && summary.warnings > 0 {
            format!("failed with {}", count(summary.warnings, "warning"))
        } else {
            "no errors".to_owned()
        }
    }
}

fn rule_rows(summary: &Summary) -> impl Iterator<Item = String> {
    let mut rules: Vec<_> = summary.by_id.iter().collect();
    rules.sort_by_key(|&((_, severity), &findings)| (*severity, Reverse(findings)));
    rules.into_iter().map(|((id, severity), findings)| {
        let meaning = manual::summary_of(id).or_else(|| summary.invariants.get(id).cloned());
        let meaning = escape(&meaning.unwrap_or_default());
        format!("| {} | {severity} | {findings} | {meaning} |\n", escape(id))
    })
}

/// The text so far, which never grows past the limit.
struct Page(String);

impl Page {
    /// Adds a heading and the first lines under it, and says how many lines are left out.
    fn add_each(&mut self, heading: &str, lines: impl Iterator<Item = String>, noun: &str) {
        let mut left_out = 0;
        for (index, line) in lines.enumerate() {
            if index == 0 {
                self.0 += heading;
            }
            if index >= MOST_ROWS || !self.add(&line) {
                left_out += 1;
            }
        }
        if left_out > 0 {
            let _ = writeln!(self.0, "\nThis list leaves out {}.", count(left_out, noun));
        }
    }

    fn add_details(&mut self, files: &[(&String, &FileFindings)], summary: &Summary) {
        let mut shown = 0;
        for (name, findings) in files {
            if self.add(&details(name, findings)) {
                shown += findings.listed.len();
            }
        }
        let total: usize = summary.by_id.values().sum();
        if total > shown {
            let _ = writeln!(
                self.0,
                "\nThe details leave out {} of {}, to fit in a comment. The other formats list them all.",
                total - shown,
                count(total, "finding")
            );
        }
    }

    fn add(&mut self, text: &str) -> bool {
        let fits = self.0.len() + text.len() <= MOST_BYTES;
        if fits {
            self.0 += text;
        }
        fits
    }
}

/// Markdown is not read inside `<summary>`, so the name there is escaped as HTML.
fn details(name: &str, findings: &FileFindings) -> String {
    let name = crate::wording::escape_markup(&text::plain(name));
    let (errors, warnings) = (count(findings.errors, "error"), count(findings.warnings, "warning"));
    let items: String = findings.listed.iter().map(item).collect();
    format!(
        "\n<details><summary><code>{name}</code>: {errors}, {warnings}</summary>\n\n{items}\n</details>\n"
    )
}

fn item(listed: &Listed) -> String {
    let Listed { line, column, severity, id, path, message, help, .. } = listed;
    let emphasis = if *severity == Severity::Error { "**" } else { "" };
    let place = if path.is_empty() { String::new() } else { format!(" at {}", code(path)) };
    let help = help.as_ref().map(|help| format!("<br>Help: {}", escape(help))).unwrap_or_default();
    format!(
        "- {line}:{column} {emphasis}{severity}{emphasis} {}{place}: {}{help}\n",
        code(id),
        escape(message)
    )
}

/// A code span, whose delimiter is longer than any run of backticks in it.
fn code(text: &str) -> String {
    let text = text::plain(text);
    let longest_run = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let delimiter = "`".repeat(longest_run + 1);
    let space = if longest_run > 0 { " " } else { "" };
    format!("{delimiter}{space}{text}{space}{delimiter}")
}

/// Keeps text from becoming markup, a link, an emoji or a mention. GitHub finds the last three
/// after it has undone escapes, so an empty comment breaks those up.
fn escape(text: &str) -> String {
    let text = text::plain(text).replace("www.", "www\0.");
    let mut escaped = String::with_capacity(text.len());
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        match character {
            '\0' => escaped += "<!---->",
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '$' => {
                escaped.extend(['\\', character]);
            }
            '@' | '#' | ':' if characters.peek().is_some_and(|next| *next != ' ') => {
                escaped.push(character);
                escaped += "<!---->";
            }
            _ => escaped.push(character),
        }
    }
    escaped
}

//! SARIF 2.1.0. The results come first, since the rules are known only at the end.

use std::collections::BTreeSet;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use super::{Renderer, Summary, text};
use crate::definitions::Severity;
use crate::diagnostic::{Issue, Label, Report, rules};

const NOT_IN_A_PATH: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

pub struct Sarif;

impl Renderer for Sarif {
    fn render(&self, report: &Report) -> String {
        report
            .issues
            .iter()
            .map(|issue| text::json(&result(issue)))
            .collect::<Vec<_>>()
            .join(self.separator())
    }

    fn header(&self) -> String {
        let schema = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
        format!(
            "{{\"$schema\":\"{schema}\",\"version\":\"2.1.0\",\"runs\":[{{\"columnKind\":\"unicodeCodePoints\",\"results\":[\n"
        )
    }

    fn separator(&self) -> &'static str {
        ",\n"
    }

    fn footer(&self, summary: &Summary) -> String {
        let ids: BTreeSet<&str> = summary.by_rule.keys().map(|(id, _)| id.as_str()).collect();
        let driver = json!({
            "name": env!("CARGO_PKG_NAME"),
            "version": env!("CARGO_PKG_VERSION"),
            "rules": ids.into_iter().map(rule).collect::<Vec<_>>(),
        });
        format!("\n],\"tool\":{{\"driver\":{}}}}}]}}\n", text::json(&driver))
    }
}

fn rule(id: &str) -> Value {
    let own = rules::find(id).map(|rule| rule.summary.to_owned());
    let summary = own.unwrap_or_else(|| format!("The invariant {}.", text::plain(id)));
    json!({"id": text::plain(id), "shortDescription": {"text": summary}})
}

fn result(issue: &Issue) -> Value {
    let level = match issue.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Info => "note",
    };
    let mut locations: Vec<Value> = issue.labels.iter().enumerate().map(location).collect();
    let related = locations.split_off(1);
    if !issue.path.is_empty() {
        locations[0]["logicalLocations"] =
            json!([{"fullyQualifiedName": text::plain(&issue.path)}]);
    }
    json!({
        "ruleId": text::plain(&issue.rule),
        "level": level,
        "message": message(&text::with_help(issue)),
        "locations": locations,
        "relatedLocations": related,
    })
}

fn location((id, label): (usize, &Label)) -> Value {
    let (start, end) =
        (label.source.position(label.span.start), label.source.position(label.span.end));
    let path = label.source.name.replace(std::path::MAIN_SEPARATOR, "/");
    let scheme = if path.starts_with('/') { "file://" } else { "" };
    let uri =
        format!("{scheme}{}", utf8_percent_encode(path.trim_start_matches("./"), NOT_IN_A_PATH));
    let region = json!({"startLine": start.line, "startColumn": start.column, "endLine": end.line, "endColumn": end.column});
    let mut location =
        json!({"id": id, "physicalLocation": {"artifactLocation": {"uri": uri}, "region": region}});
    if !label.text.is_empty() {
        location["message"] = message(&text::plain(&label.text));
    }
    location
}

/// In a SARIF message, square brackets make links and braces make placeholders.
fn message(text: &str) -> Value {
    let escaped = text
        .replace('\\', "\\\\")
        .replace('[', "\\[")
        .replace(']', "\\]")
        .replace('{', "{{")
        .replace('}', "}}");
    json!({"text": escaped})
}

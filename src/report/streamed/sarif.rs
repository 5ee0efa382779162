//! SARIF 2.1.0. The results come first, since the rules are known only at the end.

use std::collections::BTreeSet;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use super::Renderer;
use crate::definitions::Severity;
use crate::diagnostic::{Edit, Fix, Issue, Label, Report};
use crate::document::{Source, Span};
use crate::manual;
use crate::report::{Summary, text};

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
            "rules": ids.into_iter().map(|id| rule(id, summary)).collect::<Vec<_>>(),
        });
        let (invocations, driver) = (text::json(&[invocation(summary)]), text::json(&driver));
        format!("\n],\"invocations\":{invocations},\"tool\":{{\"driver\":{driver}}}}}]}}\n")
    }
}

fn invocation(summary: &Summary) -> Value {
    let notification =
        |it: &String| json!({"level": "error", "message": message(&text::plain(it))});
    json!({
        "executionSuccessful": summary.failures.is_empty(),
        "toolExecutionNotifications": summary.failures.iter().map(notification).collect::<Vec<_>>(),
    })
}

/// GitHub's code scanning wants all three texts.
fn rule(id: &str, totals: &Summary) -> Value {
    let name = text::plain(id);
    let requirement = totals.invariants.get(id).map(|it| text::plain(it).into_owned());
    let summary =
        requirement.or_else(|| manual::summary_of(id)).unwrap_or_else(|| name.to_string());
    let manual = match manual::kinds_of(id)[..] {
        [] => {
            format!("An invariant of FHIR or of a profile. `ebm-validate explain {name}` shows it.")
        }
        [only] => format!("{}\n\n{}", only.summary(), only.details()),
        ref kinds => {
            let lines = kinds.iter().map(|kind| format!("{}: {}", kind.id, kind.summary()));
            lines.collect::<Vec<_>>().join("\n")
        }
    };
    json!({
        "id": name,
        "shortDescription": message(&summary),
        "fullDescription": message(&summary),
        "help": message(&manual),
    })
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
    let mut result = json!({
        "ruleId": text::plain(&issue.rule),
        "properties": {"id": text::plain(&issue.id)},
        "level": level,
        "message": message(&text::with_help(issue)),
        "locations": locations,
        "relatedLocations": related,
    });
    if let Some(fix) = &issue.fix {
        result["fixes"] = json!([self::fix(&issue.labels[0].source, fix)]);
    }
    result
}

fn fix(source: &Source, fix: &Fix) -> Value {
    let replacement = |edit: &Edit| json!({"deletedRegion": region(source, edit.span), "insertedContent": {"text": edit.text}});
    let replacements: Vec<Value> = fix.edits.iter().map(replacement).collect();
    json!({
        "description": message(&text::plain(&fix.description)),
        "artifactChanges": [{"artifactLocation": artifact(source), "replacements": replacements}],
        "properties": {"applicability": fix.applicability},
    })
}

fn location((id, label): (usize, &Label)) -> Value {
    let (artifact, region) = (artifact(&label.source), region(&label.source, label.span));
    let mut location =
        json!({"id": id, "physicalLocation": {"artifactLocation": artifact, "region": region}});
    if !label.text.is_empty() {
        location["message"] = message(&text::plain(&label.text));
    }
    location
}

fn artifact(source: &Source) -> Value {
    json!({"uri": uri(&text::with_forward_slashes(&source.name))})
}

/// A relative path stays relative. An absolute one becomes a `file:` URI, as RFC 8089 has it.
fn uri(path: &str) -> String {
    let encode = |text| utf8_percent_encode(text, NOT_IN_A_PATH);
    // Windows puts this before a path that may be long.
    let path = path.strip_prefix("//?/").unwrap_or(path);
    match path.as_bytes() {
        [drive, b':', b'/', ..] if drive.is_ascii_alphabetic() => {
            format!("file:///{}{}", &path[..2], encode(&path[2..]))
        }
        [b'/', b'/', ..] if cfg!(windows) => format!("file:{}", encode(path)),
        [b'/', ..] => format!("file://{}", encode(path)),
        _ => encode(path).to_string(),
    }
}

fn region(source: &Source, span: Span) -> Value {
    let (start, end) = (source.position(span.start), source.position(span.end));
    json!({"startLine": start.line, "startColumn": start.column, "endLine": end.line, "endColumn": end.column})
}

/// In a SARIF message, braces make placeholders and `[text](target)` makes a link. Brackets can be
/// escaped only inside a link, so a space keeps a user's text from forming one.
fn message(text: &str) -> Value {
    json!({"text": text.replace("](", "] (").replace('{', "{{").replace('}', "}}")})
}

#[cfg(test)]
mod tests {
    use super::uri;

    #[test]
    fn a_path_with_a_drive_becomes_a_file_uri() {
        assert_eq!(uri("C:/my trials/a.json"), "file:///C:/my%20trials/a.json");
        assert_eq!(uri("//?/C:/a.json"), "file:///C:/a.json");
        assert_eq!(uri("/data/a.json"), "file:///data/a.json");
        assert_eq!(uri("trials/a:b.json"), "trials/a%3Ab.json");
    }
}

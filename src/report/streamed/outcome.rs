//! A FHIR OperationOutcome, or a Bundle of one for each resource.

use serde_json::{Value, json};

use super::Renderer;
use crate::definitions::Severity;
use crate::diagnostic::{Issue, Report};
use crate::report::{Summary, text};

const EXTENSION: &str = "http://hl7.org/fhir/StructureDefinition/operationoutcome";
const NO_ISSUES: &str = "No issues were found.";
const NO_RESOURCE: &str = "There was no resource to validate.";

pub struct Outcome;

impl Renderer for Outcome {
    fn render(&self, report: &Report) -> String {
        let file =
            json!([{"url": format!("{EXTENSION}-file"), "valueString": text::plain(&report.file)}]);
        let issues = outcome_issues(report);
        let issues = if issues.is_empty() { vec![note(NO_ISSUES)] } else { issues };
        format!(
            "{{\"resourceType\":\"OperationOutcome\",\"extension\":{},\"issue\":{}}}",
            text::json(&file),
            text::json(&issues)
        )
    }

    fn failure(&self, message: &str) -> String {
        let details = json!({"text": text::plain(message)});
        let issues = json!([
            {"extension": signature(), "severity": "fatal", "code": "processing", "details": details}
        ]);
        format!("{{\"resourceType\":\"OperationOutcome\",\"issue\":{}}}", text::json(&issues))
    }

    fn header(&self) -> String {
        "{\"resourceType\":\"Bundle\",\"type\":\"collection\",\"entry\":[\n".to_owned()
    }

    fn separator(&self) -> &'static str {
        ",\n"
    }

    fn footer(&self, _: &Summary) -> String {
        "\n]}\n".to_owned()
    }

    fn without_parts(&self, _: &Summary) -> String {
        format!("{{\"resourceType\":\"OperationOutcome\",\"issue\":[{}]}}\n", note(NO_RESOURCE))
    }

    /// Each entry needs a `fullUrl`. One made from its content keeps the output repeatable.
    fn as_one_of_many(&self, index: usize, part: &str) -> Option<String> {
        let hex = sha1_smol::Sha1::from(format!("{index}{part}")).digest().to_string();
        let uuid = format!(
            "{}-{}-5{}-8{}-{}",
            &hex[..8],
            &hex[8..12],
            &hex[13..16],
            &hex[17..20],
            &hex[20..32]
        );
        Some(format!("{{\"fullUrl\":\"urn:uuid:{uuid}\",\"resource\":{part}}}"))
    }
}

/// One OperationOutcome on each line, so that none waits for the next.
pub struct OutcomeLines;

impl Renderer for OutcomeLines {
    fn render(&self, report: &Report) -> String {
        Outcome.render(report) + "\n"
    }

    fn failure(&self, message: &str) -> String {
        Outcome.failure(message) + "\n"
    }

    fn footer(&self, _: &Summary) -> String {
        String::new()
    }

    fn without_parts(&self, summary: &Summary) -> String {
        Outcome.without_parts(summary)
    }
}

/// An `OperationOutcome.issue` for each of the report's issues.
pub fn outcome_issues(report: &Report) -> Vec<Value> {
    report.issues.iter().map(|it| issue(report, it)).collect()
}

/// The code of FHIR's IssueType.
fn issue_type(issue: &Issue) -> &'static str {
    match issue.rule.as_str() {
        _ if issue.invariant_of.is_some() => "invariant",
        "syntax" | "duplicate-key" | "unknown-element" | "type" | "cardinality" | "slice" => {
            "structure"
        }
        "value" | "pattern" | "fixed" | "identifier-form" => "value",
        "binding" | "code" => "code-invalid",
        "reference" | "bundle" | "profile" => "invalid",
        "extension" => "extension",
        "placeholder" => "incomplete",
        "limit" => "too-costly",
        "not-checked" | "upgrade" => "not-supported",
        "release" => "informational",
        "internal-error" => "exception",
        _ => "business-rule",
    }
}

/// Whether an OperationOutcome is as this version or an earlier one writes it, with nothing added.
pub(super) fn is_own(outcome: &Value) -> bool {
    let has_extensions = |holder: &Value, endings: &[&str]| {
        let urls = holder["extension"].as_array().into_iter().flatten();
        let urls = urls.map(|it| it["url"].as_str().and_then(|url| url.strip_prefix(EXTENSION)));
        urls.eq(endings.iter().copied().map(Some))
    };
    let is_own_issue = |issue: &Value| {
        if has_extensions(outcome, &["-file"]) {
            has_extensions(issue, &["-issue-line", "-issue-col", "-message-id"])
                || *issue == note(NO_ISSUES)
        } else {
            issue["extension"] == signature() || *issue == note(NO_RESOURCE)
        }
    };
    let mut keys = outcome.as_object().into_iter().flat_map(|members| members.keys());
    keys.all(|key| ["resourceType", "extension", "issue"].contains(&key.as_str()))
        && outcome["issue"]
            .as_array()
            .is_some_and(|it| !it.is_empty() && it.iter().all(is_own_issue))
}

/// Marks an issue that could else be any server's.
fn signature() -> Value {
    json!([{"url": format!("{EXTENSION}-issue-source"), "valueString": "ebm-validate"}])
}

fn note(text: &str) -> Value {
    json!({"severity": "information", "code": "informational", "details": {"text": text}})
}

fn issue(report: &Report, issue: &Issue) -> Value {
    let severity = match issue.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Info => "information",
    };
    let mut value = json!({
        "extension": [
            {"url": format!("{EXTENSION}-issue-line"), "valueInteger": issue.line},
            {"url": format!("{EXTENSION}-issue-col"), "valueInteger": issue.column},
            {"url": format!("{EXTENSION}-message-id"), "valueString": text::plain(&issue.rule)},
        ],
        "severity": severity,
        "code": issue_type(issue),
        "details": {"text": text::plain(&issue.message)},
    });
    if let Some(help) = &issue.help {
        value["diagnostics"] = json!(text::plain(help));
    }
    if report.resource_type.is_some() && !issue.path.is_empty() {
        value["expression"] = json!([expression(issue.holder.as_ref().unwrap_or(&issue.path))]);
    }
    value
}

/// A path as FHIRPath, in which `div` is an operator unless it is delimited.
fn expression(path: &str) -> String {
    let steps = path.split('.').map(|step| if step == "div" { "`div`" } else { step });
    text::plain(&steps.collect::<Vec<_>>().join(".")).into_owned()
}

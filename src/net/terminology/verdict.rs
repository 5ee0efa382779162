//! Reads what a server said of a code.
//!
//! The issue types and parameters are those of HL7's terminology ecosystem guide:
//! <https://hl7.org/fhir/uv/tx-ecosystem/requirements.html>.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::prose;
use super::request::Batch;
use crate::checks::remote::{Answer, Question, Remarks};
use crate::definitions::canonical;

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    Yes(Concept),
    No,
    /// The server lacks the code system, that version of it, or the value set.
    NoDefinition,
    /// It has a fragment of the code system, without the code.
    NotInFragment,
    /// It has some other trouble with this question, which it may not have the next time.
    Failed,
    /// It gave this status and an OperationOutcome, which does not say that it lacks anything.
    Declined(u16),
}

/// What the server says of a code that it accepts.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", default)]
pub struct Concept {
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub is_inactive: bool,
    /// Whether the display in the question is none of the concept's.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub rejects_display: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub preferred_display: Option<String>,
}

impl Verdict {
    /// Whether the server may only lack a definition, so that to ask in another way is in vain.
    pub fn may_be_a_lack(&self) -> bool {
        matches!(self, Self::NoDefinition | Self::Declined(404))
    }

    fn is_trouble(&self) -> bool {
        matches!(self, Self::Failed | Self::Declined(_)) && !self.may_be_a_lack()
    }

    pub fn answer(&self, question: &Question) -> Answer {
        let reason = match self {
            Self::Yes(Concept { is_inactive: false, rejects_display: false, .. }) => {
                return Answer::Yes;
            }
            Self::Yes(concept) => {
                let Concept { is_inactive, rejects_display, preferred_display } = concept.clone();
                return Answer::YesBut(Remarks { is_inactive, rejects_display, preferred_display });
            }
            Self::No => return Answer::No,
            Self::NoDefinition if question.value_set.is_some() => {
                "does not know the value set, or a system that it needs"
            }
            Self::NoDefinition if question.version.is_some() => {
                "does not know that version of the code system"
            }
            Self::NoDefinition => "does not know the code system",
            Self::NotInFragment => "has only a part of the code system",
            Self::Failed => "could not answer for this code",
            Self::Declined(status) => &format!("answered {status} for this code"),
        };
        Answer::Unknown(format!("the terminology server {reason}"))
    }
}

/// A verdict for each question, or `None` for one that should be asked on its own. The whole is
/// `None` if the resource is no answer to the batch.
pub fn read_batch(
    batch: Batch,
    resource: &Value,
    questions: &[Question],
) -> Option<Vec<Option<Verdict>>> {
    let replies: Vec<(u16, &Value)> = match batch {
        Batch::Bundle => items(&resource["entry"]).iter().map(reply_in_entry).collect(),
        // Here no entry has a status of its own, and the request as a whole has succeeded.
        Batch::Operation => {
            parameters(resource, "validation").map(|it| (200, &it["resource"])).collect()
        }
    };
    if replies.len() != questions.len() {
        return None;
    }
    // "Not found" is also what a server says that runs no operations in a Bundle.
    if batch == Batch::Bundle && replies.iter().all(|(_, it)| it["resourceType"] != "Parameters") {
        return Some(vec![None; questions.len()]);
    }
    let verdict = |(question, (status, reply))| {
        read(question, status, reply).filter(|verdict| !verdict.is_trouble())
    };
    Some(questions.iter().zip(replies).map(verdict).collect())
}

fn reply_in_entry(entry: &Value) -> (u16, &Value) {
    let response = &entry["response"];
    let status = response["status"].as_str().and_then(|it| it.get(..3)?.parse().ok());
    (status.unwrap_or(200), entry.get("resource").unwrap_or(&response["outcome"]))
}

/// `None` if this is no answer to the operation.
pub fn read(question: &Question, status: u16, resource: &Value) -> Option<Verdict> {
    match (status, resource["resourceType"].as_str()?) {
        (200, "Parameters") => read_parameters(question, resource),
        (_, "OperationOutcome") => {
            let mut issues = items(&resource["issue"]).iter();
            if issues.any(|issue| states_a_lack(question, status, issue)) {
                return Some(Verdict::NoDefinition);
            }
            Some(Verdict::Declined(status))
        }
        _ => None,
    }
}

/// A mistyped URL also gets a 404 with "not found", from HL7's server even with an issue type. So a
/// 404 counts only if it names what the question was about.
fn states_a_lack(question: &Question, status: u16, issue: &Value) -> bool {
    let texts = || [&issue["details"]["text"], &issue["diagnostics"]].map(Value::as_str);
    let has_text = |test: &dyn Fn(&str) -> bool| texts().into_iter().flatten().any(test);
    let names = |url: &String| has_text(&|text| text.contains(canonical::split(url).0));
    if status == 404 && !names(&question.system) && !question.value_set.iter().any(names) {
        return false;
    }
    is_of_kind(issue, "not-found") || has_text(&prose::names_a_lack)
}

/// `result` alone does not tell. Servers also say `false` of a system that they lack and of a wrong
/// display, and `true` of any code in a fragment.
fn read_parameters(question: &Question, resource: &Value) -> Option<Verdict> {
    let parameter = |name| parameters(resource, name).next();
    let text = |name| parameter(name).and_then(|it| it["valueString"].as_str());
    let result = parameter("result")?["valueBoolean"].as_bool()?;
    let issues = parameter("issues").map_or(&[][..], |it| items(&it["resource"]["issue"]));
    let has_any = |kinds: &[&str]| {
        let mut grave = issues.iter().filter(|issue| issue["severity"] != "information");
        grave.any(|issue| kinds.iter().any(|kind| is_of_kind(issue, kind)))
    };

    let unknown_system = parameter("x-unknown-system").or(parameter("x-caused-by-unknown-system"));
    if unknown_system.is_some() || has_any(&["not-found", "not-supported", "vs-invalid"]) {
        return Some(Verdict::NoDefinition);
    }
    if has_any(&["too-costly", "exception", "timeout", "transient"]) {
        return Some(Verdict::Failed);
    }
    if has_any(&["invalid-code", "not-in-vs", "code-invalid"]) {
        return Some(if result { Verdict::NotInFragment } else { Verdict::No });
    }
    // HL7's server says this where the system's URL is that of a value set or a supplement.
    if !result && has_any(&["invalid-data"]) {
        return Some(Verdict::NoDefinition);
    }
    let concept = Concept {
        is_inactive: parameter("inactive").is_some_and(|it| it["valueBoolean"] == true),
        rejects_display: has_any(&["invalid-display", "display-comment"]),
        preferred_display: text("display").map(str::to_owned),
    };
    // A value set may leave out an inactive code, but its code system still has it.
    let is_known = concept.rejects_display || concept.is_inactive && question.value_set.is_none();
    if !is_known && text("message").is_some_and(prose::admits_ignorance) {
        return Some(Verdict::NoDefinition);
    }
    Some(if result || is_known { Verdict::Yes(concept) } else { Verdict::No })
}

/// An issue's kind is its `tx-issue-type`, or else its plain code.
fn is_of_kind(issue: &Value, kind: &str) -> bool {
    let is_issue_type = |coding: &&Value| {
        coding["system"].as_str().is_some_and(|it| it.ends_with("/tx-issue-type"))
    };
    items(&issue["details"]["coding"]).iter().find(is_issue_type).unwrap_or(issue)["code"] == kind
}

fn parameters<'v>(resource: &'v Value, name: &'static str) -> impl Iterator<Item = &'v Value> {
    items(&resource["parameter"]).iter().filter(move |it| it["name"] == name)
}

fn items(array: &Value) -> &[Value] {
    array.as_array().map_or(&[], Vec::as_slice)
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::Verdict::{Declined, Failed, No, NoDefinition, NotInFragment, Yes};
    use super::*;

    const ISSUE_TYPES: &str = "http://hl7.org/fhir/tools/CodeSystem/tx-issue-type";

    fn read(status: u16, resource: &Value) -> Option<Verdict> {
        let question = Question { system: "http://a.test".into(), ..Question::default() };
        super::read(&question, status, resource)
    }

    fn verdict(result: bool, other: &Value) -> Option<Verdict> {
        let result = json!({"name": "result", "valueBoolean": result});
        read(200, &json!({"resourceType": "Parameters", "parameter": [result, other]}))
    }

    #[test]
    fn the_issues_tell_a_wrong_code_from_an_unknown_system_and_a_wrong_display() {
        let wrong_display = || Yes(Concept { rejects_display: true, ..Concept::default() });
        for (result, severity, code, kind, expected) in [
            (false, "error", "code-invalid", "invalid-code", No),
            (false, "error", "not-found", "invalid-code", No),
            (false, "error", "code-invalid", "not-in-vs", No),
            (false, "error", "not-found", "not-found", NoDefinition),
            (false, "error", "not-found", "", NoDefinition),
            (false, "error", "invalid", "invalid-data", NoDefinition),
            (true, "warning", "not-found", "not-found", NoDefinition),
            (true, "warning", "code-invalid", "invalid-code", NotInFragment),
            (true, "warning", "business-rule", "code-comment", Yes(Concept::default())),
            (true, "information", "not-found", "", Yes(Concept::default())),
            (false, "error", "too-costly", "", Failed),
            (false, "error", "invalid", "invalid-display", wrong_display()),
            (true, "warning", "invalid", "invalid-display", wrong_display()),
            (true, "information", "invalid", "invalid-display", Yes(Concept::default())),
        ] {
            let mut issue = json!({"severity": severity, "code": code});
            if !kind.is_empty() {
                issue["details"] = json!({"coding": [{"system": ISSUE_TYPES, "code": kind}]});
            }
            let issues = json!({"name": "issues", "resource": {"issue": [&issue]}});
            assert_eq!(verdict(result, &issues), Some(expected), "{issue}");
        }
        assert_eq!(verdict(false, &json!({"name": "x-unknown-system"})), Some(NoDefinition));
    }

    #[test]
    fn an_inactive_code_exists_whatever_the_result() {
        for result in [true, false] {
            assert_eq!(
                verdict(result, &json!({"name": "inactive", "valueBoolean": true})),
                Some(Yes(Concept { is_inactive: true, ..Concept::default() }))
            );
        }
    }

    #[test]
    fn a_message_decides_where_there_are_no_issues() {
        for (message, expected) in [
            ("Unknown code system http://a.test", NoDefinition),
            ("CodeSystem 'http://a.test' version '2' could not be found", NoDefinition),
            ("The code system is unknown, so 'x' went unchecked", NoDefinition),
            ("Unable to resolve the value set http://a.test/all", NoDefinition),
            ("The service was unable to provide validation for http://a.test#x", NoDefinition),
            ("Sorry, http://a.test#x cannot be validated here", NoDefinition),
            ("Could not validate 'x': the content of http://a.test is not present", NoDefinition),
            ("Unable to validate http://a.test#x, as the code is not found in the system", No),
            ("Could not validate http://a.test#x: unknown code", No),
            ("Unknown code 'x' in system http://a.test", No),
            ("The code 'x' from the code system http://a.test was not found in the value set", No),
            ("Code 'x' not found", No),
        ] {
            let parameter = json!({"name": "message", "valueString": message});
            assert_eq!(verdict(false, &parameter), Some(expected), "{message}");
        }
    }

    #[test]
    fn a_404_is_a_lack_only_if_it_names_what_was_asked_about() {
        let typed = |text: &str| {
            let coding = json!({"system": ISSUE_TYPES, "code": "not-found"});
            json!({"details": {"coding": [coding], "text": text}})
        };
        for (status, issue, expected) in [
            (404, typed("There is no http://a.test here"), NoDefinition),
            (404, json!({"diagnostics": "Unknown code system http://a.test"}), NoDefinition),
            (422, json!({"code": "not-found"}), NoDefinition),
            (404, typed("No route for /fihr/CodeSystem/$validate-code"), Declined(404)),
            (404, json!({"code": "not-found"}), Declined(404)),
            (404, json!({"diagnostics": "CodeSystem/$validate-code not found"}), Declined(404)),
            (400, json!({"code": "processing"}), Declined(400)),
        ] {
            let outcome = json!({"resourceType": "OperationOutcome", "issue": [issue]});
            assert_eq!(read(status, &outcome), Some(expected), "{outcome}");
        }
    }

    #[test]
    fn what_has_no_result_is_no_verdict() {
        for resource in [json!({"resourceType": "Parameters"}), json!([]), json!({"result": true})]
        {
            assert_eq!(read(200, &resource), None);
        }
    }
}

//! The messages of `$validate-code`, which are the same in every release from R4.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::wording;
use crate::checks::remote::{Answer, Question};
use crate::definitions::canonical;

/// What a server said of one code.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    Yes,
    No,
    /// It lacks the code system, that version of it, or the value set.
    Ignorant,
    /// It has a fragment of the code system, without the code.
    Partial,
    /// It has some other trouble with this question, which it may not have the next time.
    Failed,
    /// It gave this status and an OperationOutcome, which does not say that it lacks anything.
    Declined(u16),
}

impl Verdict {
    /// Whether the server may only lack a definition, so that to ask in another way is in vain.
    pub fn may_be_a_lack(self) -> bool {
        matches!(self, Self::Ignorant | Self::Declined(404))
    }

    fn is_trouble(self) -> bool {
        matches!(self, Self::Failed | Self::Declined(_)) && !self.may_be_a_lack()
    }

    pub fn answer(self, question: &Question) -> Answer {
        let reason = match (self, &question.value_set, &question.version) {
            (Self::Yes, ..) => return Answer::Yes,
            (Self::No, ..) => return Answer::No,
            (Self::Ignorant, Some(_), _) => {
                "does not know the value set, or a system that it needs"
            }
            (Self::Ignorant, None, Some(_)) => "does not know that version of the code system",
            (Self::Ignorant, None, None) => "does not know the code system",
            (Self::Partial, ..) => "has only a part of the code system",
            (Self::Failed, ..) => "could not answer for this code",
            (Self::Declined(404), ..) => {
                "answered 404, and did not say what it lacks: its URL may be wrong"
            }
            (Self::Declined(status), ..) => &format!("answered {status} for this code"),
        };
        Answer::Unknown(format!("the terminology server {reason}"))
    }
}

/// The path of the operation that answers the question.
pub fn operation(question: &Question) -> &'static str {
    match question.value_set {
        Some(_) => "ValueSet/$validate-code",
        None => "CodeSystem/$validate-code",
    }
}

pub fn parameters(question: &Question) -> Value {
    let (system, version) = (Some(question.system.as_str()), question.version.as_deref());
    let code = ("code", "valueCode", Some(question.code.as_str()));
    let parameters = match question.value_set.as_deref().map(canonical::split) {
        None => vec![("url", "valueUri", system), ("version", "valueString", version), code],
        Some((value_set, its_version)) => vec![
            ("url", "valueUri", Some(value_set)),
            ("valueSetVersion", "valueString", its_version),
            ("system", "valueUri", system),
            ("systemVersion", "valueString", version),
            code,
        ],
    };
    let given: Value = parameters
        .into_iter()
        .filter_map(|(name, key, value)| Some(json!({"name": name, key: value?})))
        .collect();
    json!({"resourceType": "Parameters", "parameter": given})
}

pub fn batch(questions: &[Question]) -> Value {
    let entry = |question| {
        let request = json!({"method": "POST", "url": operation(question)});
        json!({"resource": parameters(question), "request": request})
    };
    let entries: Value = questions.iter().map(entry).collect();
    json!({"resourceType": "Bundle", "type": "batch", "entry": entries})
}

/// The verdict in each entry, or `None` for an entry that should be asked on its own.
pub fn read_batch(bundle: &Value) -> Vec<Option<Verdict>> {
    let verdict = |entry: &Value| {
        let response = &entry["response"];
        let status = response["status"].as_str().and_then(|it| it.get(..3)?.parse().ok());
        let resource = entry.get("resource").unwrap_or(&response["outcome"]);
        read(status.unwrap_or(200), resource).filter(|verdict| !verdict.is_trouble())
    };
    // "Not found" is also what a server says that runs no operations in a batch.
    let entries = items(&bundle["entry"]);
    let runs_operations = entries.iter().any(|it| it["resource"]["resourceType"] == "Parameters");
    entries.iter().map(|entry| verdict(entry).filter(|_| runs_operations)).collect()
}

/// `None` if this is no answer to the operation.
pub fn read(status: u16, resource: &Value) -> Option<Verdict> {
    match (status, resource["resourceType"].as_str()?) {
        (200, "Parameters") => read_parameters(resource),
        (_, "OperationOutcome") => {
            let is_ignorant = items(&resource["issue"]).iter().any(|it| states_a_lack(status, it));
            Some(if is_ignorant { Verdict::Ignorant } else { Verdict::Declined(status) })
        }
        _ => None,
    }
}

/// A bare "not found" with a 404 is also what a mistyped URL gets.
fn states_a_lack(status: u16, issue: &Value) -> bool {
    let is_from_the_operation = status != 404 || issue_type(issue).is_some();
    let texts = [&issue["details"]["text"], &issue["diagnostics"]];
    (is_from_the_operation && is_of_kind(issue, "not-found"))
        || texts.into_iter().filter_map(Value::as_str).any(wording::names_a_lack)
}

/// `result` alone does not tell: servers also say `false` of a system that they lack, and `true` of
/// any code in a fragment.
fn read_parameters(resource: &Value) -> Option<Verdict> {
    let parameter = |name: &str| items(&resource["parameter"]).iter().find(|it| it["name"] == name);
    let result = parameter("result")?["valueBoolean"].as_bool()?;
    let issues = parameter("issues").map_or(&[][..], |it| items(&it["resource"]["issue"]));
    let has_any = |kinds: &[&str]| {
        let mut grave = issues.iter().filter(|issue| issue["severity"] != "information");
        grave.any(|issue| kinds.iter().any(|kind| is_of_kind(issue, kind)))
    };
    let names_unknown_system =
        parameter("x-unknown-system").or(parameter("x-caused-by-unknown-system")).is_some();
    let message = parameter("message").and_then(|it| it["valueString"].as_str());
    let rejects_code = has_any(&["invalid-code", "not-in-vs", "code-invalid"]);

    Some(if names_unknown_system || has_any(&["not-found", "not-supported", "vs-invalid"]) {
        Verdict::Ignorant
    } else if has_any(&["too-costly", "exception", "timeout", "transient"]) {
        Verdict::Failed
    } else if rejects_code {
        if result { Verdict::Partial } else { Verdict::No }
    } else if message.is_some_and(wording::admits_ignorance) {
        Verdict::Ignorant
    } else if result {
        Verdict::Yes
    } else {
        Verdict::No
    })
}

/// An issue's kind is its `tx-issue-type`, or else its plain code.
fn is_of_kind(issue: &Value, kind: &str) -> bool {
    issue_type(issue).unwrap_or(issue)["code"] == kind
}

fn issue_type(issue: &Value) -> Option<&Value> {
    let is_issue_type = |coding: &&Value| {
        coding["system"].as_str().is_some_and(|it| it.ends_with("/tx-issue-type"))
    };
    items(&issue["details"]["coding"]).iter().find(is_issue_type)
}

fn items(array: &Value) -> &[Value] {
    array.as_array().map_or(&[], Vec::as_slice)
}

#[cfg(test)]
mod tests {
    use super::Verdict::{Declined, Failed, Ignorant, No, Partial, Yes};
    use super::*;

    fn verdict(result: bool, other: Value) -> Option<Verdict> {
        let result = json!({"name": "result", "valueBoolean": result});
        read(200, &json!({"resourceType": "Parameters", "parameter": [result, other]}))
    }

    #[test]
    fn the_issues_tell_a_wrong_code_from_an_unknown_system() {
        for (result, severity, code, kind, expected) in [
            (false, "error", "code-invalid", "invalid-code", No),
            (false, "error", "not-found", "invalid-code", No),
            (false, "error", "code-invalid", "not-in-vs", No),
            (false, "error", "not-found", "not-found", Ignorant),
            (false, "error", "not-found", "", Ignorant),
            (true, "warning", "not-found", "not-found", Ignorant),
            (true, "warning", "code-invalid", "invalid-code", Partial),
            (true, "warning", "business-rule", "code-comment", Yes),
            (true, "information", "not-found", "", Yes),
            (false, "error", "too-costly", "", Failed),
        ] {
            let mut issue = json!({"severity": severity, "code": code});
            if !kind.is_empty() {
                let system = "http://hl7.org/fhir/tools/CodeSystem/tx-issue-type";
                issue["details"] = json!({"coding": [{"system": system, "code": kind}]});
            }
            let issues = json!({"name": "issues", "resource": {"issue": [&issue]}});
            assert_eq!(verdict(result, issues), Some(expected), "{issue}");
        }
        assert_eq!(verdict(false, json!({"name": "x-unknown-system"})), Some(Ignorant));
    }

    #[test]
    fn so_does_a_message_where_there_are_no_issues() {
        for (message, expected) in [
            ("Unknown code system http://a.test", Ignorant),
            ("CodeSystem 'http://a.test' version '2' could not be found", Ignorant),
            ("The code system is unknown, so 'x' went unchecked", Ignorant),
            ("Unable to resolve the value set http://a.test/all", Ignorant),
            ("The service was unable to provide validation for http://a.test#x", Ignorant),
            ("Sorry, http://a.test#x cannot be validated here", Ignorant),
            ("Could not validate 'x': the content of http://a.test is not present", Ignorant),
            ("Unable to validate http://a.test#x, as the code is not found in the system", No),
            ("Could not validate http://a.test#x: unknown code", No),
            ("Unknown code 'x' in system http://a.test", No),
            ("The code 'x' from the code system http://a.test was not found in the value set", No),
            ("Code 'x' not found", No),
        ] {
            let parameter = json!({"name": "message", "valueString": message});
            assert_eq!(verdict(false, parameter), Some(expected), "{message}");
        }
    }

    #[test]
    fn an_outcome_is_ignorance_only_if_it_says_so() {
        let system = "http://hl7.org/fhir/tools/CodeSystem/tx-issue-type";
        let typed = json!({"details": {"coding": [{"system": system, "code": "not-found"}]}});
        for (status, issue, expected) in [
            (404, typed, Ignorant),
            (404, json!({"diagnostics": "Unknown code system http://a.test"}), Ignorant),
            (422, json!({"code": "not-found"}), Ignorant),
            (404, json!({"code": "not-found"}), Declined(404)),
            (
                404,
                json!({"diagnostics": "/fihr/CodeSystem/$validate-code not found"}),
                Declined(404),
            ),
            (
                404,
                json!({"diagnostics": "Resource type CodeSystem is not supported"}),
                Declined(404),
            ),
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

//! The requests of `$validate-code`, which are the same in every release from R4.

use serde_json::{Value, json};

use crate::checks::remote::Question;
use crate::definitions::canonical;

/// A way to ask many questions in one request.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Batch {
    /// FHIR's own: a Bundle of type `batch`.
    Bundle,
    /// `$batch-validate-code`, which HL7's server has instead.
    Operation,
}

impl Batch {
    /// What to try if the server refuses this one.
    pub fn next(self) -> Option<Self> {
        match self {
            Self::Bundle => Some(Self::Operation),
            Self::Operation => None,
        }
    }
}

pub struct Request {
    /// Below the server's base. `None` for the base itself.
    pub path: Option<String>,
    pub resource: Value,
}

impl Request {
    pub fn single(question: &Question) -> Self {
        Self { path: Some(path(question, "validate-code")), resource: parameters(question) }
    }

    /// The questions are all about code systems, or all about value sets.
    pub fn batch(batch: Batch, questions: &[Question]) -> Self {
        match batch {
            Batch::Bundle => {
                let entries: Value = questions.iter().map(bundle_entry).collect();
                let resource = json!({"resourceType": "Bundle", "type": "batch", "entry": entries});
                Self { path: None, resource }
            }
            Batch::Operation => Self {
                path: questions.first().map(|first| path(first, "batch-validate-code")),
                resource: parameters_of(questions.iter().map(validation)),
            },
        }
    }
}

fn path(question: &Question, operation: &str) -> String {
    let resource_type = if question.value_set.is_some() { "ValueSet" } else { "CodeSystem" };
    format!("{resource_type}/${operation}")
}

fn bundle_entry(question: &Question) -> Value {
    let Request { path, resource } = Request::single(question);
    json!({"resource": resource, "request": {"method": "POST", "url": path}})
}

/// In this operation HL7's server takes any `url` for a value set's, so a code system is named in
/// a Coding.
fn validation(question: &Question) -> Value {
    if question.value_set.is_some() {
        return json!({"name": "validation", "resource": parameters(question)});
    }
    let mut coding = json!({"system": question.system, "code": question.code});
    for (key, value) in [("version", &question.version), ("display", &question.display)] {
        if let Some(value) = value {
            coding[key] = json!(value);
        }
    }
    let resource = parameters_of([json!({"name": "coding", "valueCoding": coding})]);
    json!({"name": "validation", "resource": resource})
}

fn parameters(question: &Question) -> Value {
    let (system, version) = (Some(question.system.as_str()), question.version.as_deref());
    let mut primitives = match question.value_set.as_deref().map(canonical::split) {
        None => vec![("url", "valueUri", system), ("version", "valueString", version)],
        Some((value_set, its_version)) => vec![
            ("url", "valueUri", Some(value_set)),
            ("valueSetVersion", "valueString", its_version),
            ("system", "valueUri", system),
            ("systemVersion", "valueString", version),
        ],
    };
    primitives.push(("code", "valueCode", Some(&question.code)));
    primitives.push(("display", "valueString", question.display.as_deref()));
    let stated = primitives
        .into_iter()
        .filter_map(|(name, key, value)| Some(json!({"name": name, key: value?})));
    let definitions = question.definitions.iter().filter_map(|text| {
        Some(json!({"name": "tx-resource", "resource": serde_json::from_str::<Value>(text).ok()?}))
    });
    parameters_of(stated.chain(definitions))
}

fn parameters_of(parameters: impl IntoIterator<Item = Value>) -> Value {
    json!({"resourceType": "Parameters", "parameter": Value::from_iter(parameters)})
}

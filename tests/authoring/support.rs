//! Builds resources, validates them, and gives their findings in short.

use std::fs;

use ebm_validate::{Severity, Validator};
use serde_json::{Value, json};

pub const QUESTIONNAIRE_URL: &str = "https://trials.test/form";

/// Each finding of the rule as `severity path`, the path less its first step.
pub fn found(rule: &str, resource: &Value) -> Vec<String> {
    found_with("r5", &[], rule, resource)
}

/// The same in another release, or with definitions loaded as a guide.
pub fn found_with(release: &str, guide: &[Value], rule: &str, resource: &Value) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    let mut builder = Validator::builder().fhir_version(release);
    for (index, definition) in guide.iter().enumerate() {
        let path = folder.path().join(format!("{index}.json"));
        fs::write(&path, definition.to_string()).unwrap();
        builder = builder.guide(path);
    }
    let report = builder.build().unwrap().validate("input", format!("{resource:#}"));
    let brief = |severity: Severity, path: &str| {
        format!("{severity} {}", path.split_once('.').map_or("", |(_, rest)| rest))
            .trim()
            .to_owned()
    };
    let issues = report.issues.iter().filter(|it| it.rule == rule);
    issues.map(|it| brief(it.severity, &it.path)).collect()
}

/// The exit status and the output of the command, run in a folder.
#[cfg(feature = "cli")]
pub fn command(folder: &std::path::Path, arguments: &str) -> (Option<i32>, String) {
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_ebm-validate"));
    command.current_dir(folder).args(arguments.split_whitespace()).arg("--no-config");
    let output = command.output().unwrap();
    (output.status.code(), String::from_utf8(output.stdout).unwrap())
}

/// The object with these members put in.
pub fn merged(mut object: Value, changes: Value) -> Value {
    object.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    object
}

pub fn extension(id: &str, key: &str, value: Value) -> Value {
    json!({"url": format!("http://hl7.org/fhir/StructureDefinition/{id}"), key: value})
}

pub fn questionnaire(items: Value) -> Value {
    json!({"resourceType": "Questionnaire", "id": "form", "url": QUESTIONNAIRE_URL, "version": "1",
           "status": "active", "item": items})
}

/// A completed response that contains its Questionnaire.
pub fn response(items: Value, given: Value) -> Value {
    json!({"resourceType": "QuestionnaireResponse", "contained": [questionnaire(items)],
           "questionnaire": "#form", "status": "completed", "item": given})
}

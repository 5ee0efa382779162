//! Validates one resource, and gives its findings in short.

use std::fs;

use ebm_validate::{Severity, Validator};
use serde_json::Value;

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

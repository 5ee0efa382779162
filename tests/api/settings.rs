//! Ignores, severities and guides.

use ebm_validate::{Builder, Severity, Validator};

use crate::support::{VALID, rules, zip};

const TWO_SLIPS: &str = r#"{"resourceType": "Patient", "active": 1, "name": [{"family": 2}]}"#;

fn found(builder: Builder) -> Vec<(String, Severity)> {
    let issues = builder.build().unwrap().validate("a", TWO_SLIPS).issues;
    issues.into_iter().map(|issue| (issue.path, issue.severity)).collect()
}

#[test]
fn a_rule_is_ignored_everywhere_or_below_a_path() {
    assert_eq!(found(Validator::builder().ignore("other")).len(), 2);
    assert_eq!(found(Validator::builder().ignore("ty*")), []);
    assert_eq!(
        found(Validator::builder().ignore_at("*", "Patient.name")),
        [("Patient.active".to_owned(), Severity::Error)]
    );
}

#[test]
fn a_rule_takes_the_severity_that_it_is_given() {
    let found = found(Validator::builder().severity("type", Severity::Info));
    assert_eq!(found.iter().map(|(_, it)| *it).collect::<Vec<_>>(), [Severity::Info; 2]);
}

#[test]
fn a_guide_is_sought_in_the_cache_that_is_named() {
    let cache = tempfile::tempdir().unwrap();
    let builder = Validator::builder().package_cache(cache.path()).guide("trials.guide#1.0.0");
    assert!(builder.clone().build().is_err());

    let package = cache.path().join("trials.guide#1.0.0/package");
    std::fs::create_dir_all(&package).unwrap();
    let manifest = r#"{"name": "trials.guide", "version": "1.0.0", "fhirVersions": ["4.0.1"]}"#;
    std::fs::write(package.join("package.json"), manifest).unwrap();
    let codes = r#"{"resourceType": "ValueSet", "url": "https://example.org/codes"}"#;
    std::fs::write(package.join("codes.json"), codes).unwrap();
    let report = builder.build().unwrap().validate("a", TWO_SLIPS);
    assert_eq!(report.fhir_version.as_deref(), Some("4.0.1"));
}

#[test]
fn a_guide_is_loaded_from_bytes() {
    let profile = r#"{
        "resourceType": "StructureDefinition", "id": "named", "url": "https://example.org/named",
        "name": "Named", "type": "Patient", "kind": "resource", "derivation": "constraint",
        "baseDefinition": "http://hl7.org/fhir/StructureDefinition/Patient",
        "differential": {"element": [{"path": "Patient.name", "min": 1}]}
    }"#;
    for bytes in [profile.into(), zip(&[("package/named.json", profile)])] {
        let builder = Validator::builder().guide_from_bytes("ours", bytes).profile("named");
        assert_eq!(rules(&builder.build().unwrap().validate("a", VALID)), ["cardinality"]);
    }
    let error = Validator::builder().guide_from_bytes("ours", "{").build().unwrap_err();
    assert!(error.to_string().contains("ours"), "{error}");
}

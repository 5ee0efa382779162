//! Several resources as one collection.

use ebm_validate::{File, Validator};

use crate::support::{CLINIC, NOT_FHIR, REFERRING, rules, validator};

#[test]
fn a_reference_must_resolve_within_the_collection() {
    let validator = validator();
    let whole = validator.validate_together([("child", REFERRING), ("clinic", CLINIC)]);
    assert!(whole.iter().all(|report| report.issues.is_empty()), "{whole:?}");

    assert_eq!(rules(&validator.validate_together([("child", REFERRING)])[0]), ["reference"]);
    assert!(validator.validate("child", REFERRING).issues.is_empty());
}

#[test]
fn each_resource_has_a_report_in_its_place() {
    let reports = validator().validate_together([("z", NOT_FHIR), ("m", CLINIC), ("a", "{")]);
    let found: Vec<_> = reports.iter().map(|it| (it.file.as_str(), it.is_valid())).collect();
    assert_eq!(found, [("z", false), ("m", true), ("a", false)]);
}

#[test]
fn a_profile_applies_to_the_resources_of_its_type() {
    let validator = Validator::builder().profile("single-study-evidence").build().unwrap();
    let evidence = r#"{"resourceType": "Evidence", "status": "active"}"#;
    let reports = validator.validate_together([("clinic", CLINIC), ("trial", evidence)]);
    assert!(reports[0].is_valid());
    assert!(reports[1].profiles.iter().any(|url| url.ends_with("/single-study-evidence")));
}

#[test]
fn files_are_a_collection_only_if_that_is_asked_for() {
    let reports = |is_on| {
        let validator = Validator::builder().check_references(is_on).build().unwrap();
        validator.validate_files([File::named("child.json", REFERRING)])
    };
    assert_eq!(rules(&reports(true)[0]), ["reference"]);
    assert!(reports(false)[0].issues.is_empty());
}

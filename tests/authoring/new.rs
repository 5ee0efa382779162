//! `ebm-validate new`. That every built-in profile's skeleton is valid is tested beside its source.

use std::fs;
use std::process::{Command, Output};

use ebm_validate::Validator;
use serde_json::{Value, json};

fn new(arguments: &[&str]) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ebm-validate"));
    command.args(["new", "--no-config"]).args(arguments).output().unwrap()
}

fn text(arguments: &[&str]) -> String {
    let output = new(arguments);
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

/// The skeleton of a profile of Observation with these elements, which must be valid.
fn of_own_profile(elements: Value) -> Value {
    let profile = json!({
        "resourceType": "StructureDefinition", "url": "http://trials.test/own", "name": "Own",
        "fhirVersion": "5.0.0", "type": "Observation", "kind": "resource", "derivation": "constraint",
        "baseDefinition": "http://hl7.org/fhir/StructureDefinition/Observation",
        "differential": {"element": elements},
    });
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("own.json");
    fs::write(&path, profile.to_string()).unwrap();
    let text = text(&["Own", "--ig", path.to_str().unwrap()]);
    let report = Validator::builder().guide(path).build().unwrap().validate("new", text.as_str());
    assert!(report.is_valid(), "{text} {:#?}", report.issues);
    assert_eq!(report.profiles, ["http://trials.test/own"]);
    serde_json::from_str(&text).unwrap()
}

#[test]
fn with_no_flag_it_writes_for_the_latest_release_that_has_the_profile() {
    for (profile, release) in [
        ("single-study-evidence", "6.0.0-ballot5"),
        ("Evidence", "6.0.0-ballot5"),
        ("book-part-citation", "6.0.0-ballot5"),
        ("bodyweight", "5.0.0"),
    ] {
        let report = Validator::builder().build().unwrap().validate("new", text(&[profile]));
        assert_eq!(report.fhir_version.as_deref(), Some(release), "{profile}");
        assert!(report.is_valid(), "{profile}: {:#?}", report.issues);
    }
}

#[test]
fn the_layout_is_short_and_a_guess_is_marked() {
    let expected = r#"{
  "resourceType": "Group",
  "type": "person",
  "_type": {"id": "TODO-FILL-IN-type"},
  "membership": "definitional",
  "_membership": {"id": "TODO-FILL-IN-membership"}
}
"#;
    assert_eq!(text(&["Group", "--fhir-version", "r5"]), expected);
}

#[test]
fn a_slice_gets_what_tells_it_apart_even_if_that_is_optional() {
    let skeleton = of_own_profile(json!([
        {"path": "Observation.identifier",
         "slicing": {"discriminator": [{"type": "value", "path": "system"}], "rules": "closed"}},
        {"path": "Observation.identifier", "sliceName": "trial", "min": 2},
        {"path": "Observation.identifier.system", "fixedUri": "http://trials.test/ids"},
        {"path": "Observation.identifier.value", "min": 1},
    ]));
    let identifier = json!({"system": "http://trials.test/ids", "value": "TODO-FILL-IN: trial"});
    assert_eq!(skeleton["identifier"], json!([identifier, identifier]));
}

#[test]
fn dates_numbers_and_bounded_values_get_placeholders() {
    let skeleton = of_own_profile(json!([
        {"path": "Observation.effective[x]", "min": 1},
        {"path": "Observation.value[x]", "min": 1, "type": [{"code": "integer"}], "maxValueInteger": 9},
        {"path": "Observation.referenceRange", "min": 1},
        {"path": "Observation.referenceRange.low", "min": 1},
    ]));
    assert_eq!(skeleton["effectiveDateTime"], "1111-11-11");
    assert_eq!(skeleton["referenceRange"], json!([{"low": {"value": 1111111111}}]));
    assert_eq!(skeleton["valueInteger"], 9);
    assert_eq!(skeleton["_valueInteger"]["id"], "TODO-FILL-IN-valueInteger");
}

#[test]
fn an_invariant_that_needs_one_of_two_elements_is_met() {
    let constraint = json!({"key": "own-1", "severity": "error", "human": "When or who",
                            "expression": "issued.exists() or performer.exists()"});
    let skeleton = of_own_profile(json!([{"path": "Observation", "constraint": [constraint]}]));
    assert_eq!(skeleton["issued"], "1111-11-11T11:11:11Z");
    assert_eq!(skeleton.get("performer"), None);
}

#[test]
fn what_cannot_be_written_is_an_error_that_says_why() {
    for (profile, reason) in [("single-study-evidnce", "did you mean"), ("Resource", "abstract")] {
        let output = new(&[profile]);
        assert_eq!((output.status.code(), output.stdout.len()), (Some(2), 0));
        assert!(String::from_utf8_lossy(&output.stderr).contains(reason), "{output:?}");
    }
}

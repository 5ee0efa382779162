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
fn of_own_profile(elements: &Value) -> Value {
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
        ("document-bundle", "5.0.0"),
        ("search-set-bundle", "5.0.0"),
        ("Bundle", "6.0.0-ballot5"),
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
    let skeleton = of_own_profile(&json!([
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
    let skeleton = of_own_profile(&json!([
        {"path": "Observation.effective[x]", "min": 1},
        {"path": "Observation.value[x]", "min": 1, "type": [{"code": "integer"}], "maxValueInteger": 9},
        {"path": "Observation.referenceRange", "min": 1},
        {"path": "Observation.referenceRange.low", "min": 1},
    ]));
    assert_eq!(skeleton["effectiveDateTime"], "1111-11-11");
    assert_eq!(skeleton["referenceRange"], json!([{"low": {"value": 1_111_111_111}}]));
    assert_eq!(skeleton["valueInteger"], 9);
    assert_eq!(skeleton["_valueInteger"]["id"], "TODO-FILL-IN-valueInteger");
}

#[test]
fn an_invariant_that_needs_one_of_two_elements_is_met() {
    let constraint = json!({"key": "own-1", "severity": "error", "human": "When or who",
                            "expression": "issued.exists() or performer.exists()"});
    let skeleton = of_own_profile(&json!([{"path": "Observation", "constraint": [constraint]}]));
    assert_eq!(skeleton["issued"], "1111-11-11T11:11:11Z");
    assert_eq!(skeleton.get("performer"), None);
}

fn valid(arguments: &[&str]) -> Value {
    let text = text(arguments);
    let report = Validator::builder().build().unwrap().validate("new", text.as_str());
    let is_expected = |rule: &str| rule == "placeholder" || rule == "not-checked";
    assert!(report.issues.iter().all(|it| is_expected(&it.rule)), "{text} {:#?}", report.issues);
    serde_json::from_str(&text).unwrap()
}

fn roles(evidence: &Value) -> Vec<&Value> {
    let variables = evidence["variableDefinition"].as_array().unwrap();
    variables.iter().map(|variable| &variable["variableRole"]).collect()
}

#[test]
fn one_resource_meets_several_profiles() {
    let evidence = valid(&["single-study-evidence", "Evidence", "comparative-evidence"]);
    let claims = evidence["meta"]["profile"].to_string();
    assert!(claims.contains("/single-study-evidence") && claims.contains("/comparative-evidence"));
    assert_eq!(roles(&evidence), ["population", "exposure", "outcome"]);
}

#[test]
fn a_statistic_brings_its_variables_its_estimate_and_its_interval() {
    let evidence = valid(&["single-study-evidence", "comparative-evidence", "--statistic", "RR"]);
    assert_eq!(roles(&evidence), ["population", "exposure", "outcome"]);
    assert_eq!(evidence["variableDefinition"][2]["description"], "TODO-FILL-IN: description");
    let (statistic, blank) = (&evidence["statistic"][0], json!({"value": 1_111_111_111}));
    assert_eq!(statistic["statisticType"]["coding"][0]["code"], "C93152");
    assert_eq!(statistic["quantity"], blank);
    let interval = &statistic["attributeEstimate"][0];
    assert_eq!(interval["type"]["coding"][0]["code"], "C53324");
    assert_eq!(interval["range"], json!({"low": blank, "high": blank}));
    assert_eq!(roles(&valid(&["--statistic", "mean"])), ["population", "outcome"]);
}

#[test]
fn each_statistic_is_coded_and_valid_in_each_release() {
    let measures = ["rr", "or", "hr", "rd", "md", "smd", "mean", "median", "proportion"];
    let releases = ["r6-ballot5", "r6", "r5", "r4b"].into_iter().cycle();
    for (measure, release) in measures.into_iter().zip(releases) {
        let evidence = valid(&["--statistic", measure, "--fhir-version", release]);
        let code = &evidence["statistic"][0]["statisticType"]["coding"][0]["code"];
        assert!(code.is_string(), "{measure} in {release}");
    }
    valid(&["comparative-evidence", "--statistic", "or", "--fhir-version", "r5"]);
}

#[test]
fn a_datatype_comes_with_the_way_to_validate_it() {
    let output = new(&["statistic"]);
    assert!(String::from_utf8_lossy(&output.stderr).contains("--profile statistic"), "{output:?}");
    let validator = Validator::builder().profile("statistic").build().unwrap();
    assert!(validator.validate("new", output.stdout).is_valid());
}

#[test]
fn what_cannot_be_written_is_an_error_that_says_why() {
    for (arguments, reason) in [
        ("single-study-evidnce", "did you mean"),
        ("Resource", "abstract"),
        ("batch-bundle", "no valid resource"),
        ("Group single-study-evidence", "both a Group and an Evidence"),
        ("Group --statistic rr", "no place for a statistic"),
        ("--statistic p", "rr, or, hr"),
    ] {
        let output = new(&arguments.split(' ').collect::<Vec<_>>());
        assert_eq!((output.status.code(), output.stdout.len()), (Some(2), 0));
        assert!(String::from_utf8_lossy(&output.stderr).contains(reason), "{output:?}");
    }
}

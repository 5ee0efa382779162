//! A broken profile is reported as that, with its file, and never as the resource's fault.

use crate::support::*;

#[test]
fn an_element_that_the_type_lacks_leaves_the_rest_in_force() {
    constraining("Patient", json!([{"id": "nmae", "min": 1}, {"id": "gender", "min": 1}]))
        .check(patient(json!({})))
        .finds_all(&["warning not-checked Patient", "error cardinality Patient"])
        .says("main.json")
        .says("nmae");
}

#[test]
fn a_rule_that_cannot_be_read_is_not_checked() {
    for (element, words) in [
        (json!({"id": "name", "min": "0"}), "without quotes"),
        (json!({"id": "name", "max": "one"}), "a whole number or *"),
        (json!({"id": "gender", "binding": {"strength": "Required"}}), "required"),
        (json!({"id": "gender", "binding": {"valueSet": own("set")}}), "strength is missing"),
        (json!({"id": "gender", "maxLenght": 3}), "maxLength"),
    ] {
        constraining("Patient", json!([element]))
            .check(patient(json!({})))
            .finds("warning not-checked Patient")
            .says(words);
    }
}

fn based_on(base: &str) -> Checker {
    let own_rules = profile("main", "Patient", json!([{"id": "gender", "min": 1}]));
    applying(&[own_rules.with(json!({"baseDefinition": base}))])
}

#[test]
fn a_circular_base_is_the_profiles_fault() {
    based_on(&own("main"))
        .check(patient(json!({"gender": "other"})))
        .finds("warning not-checked Patient")
        .says("the resource is not at fault");
}

#[test]
fn an_absent_base_names_its_package_and_leaves_the_rest_in_force() {
    based_on("http://hl7.org/fhir/us/core/StructureDefinition/us-core-patient")
        .check(patient(json!({})))
        .finds_all(&["warning not-checked Patient", "error cardinality Patient"])
        .says("fetch hl7.fhir.us.core");
}

#[test]
fn a_pattern_that_its_type_cannot_meet_is_blamed_on_the_guide() {
    constraining("Patient", json!([{"id": "maritalStatus", "patternCode": "M"}]))
        .check(patient(json!({"maritalStatus": concept(&["M"])})))
        .finds("error pattern Patient.maritalStatus")
        .says("at odds with itself")
        .says(r#"rule = "pattern", path = "Patient.maritalStatus""#);
}

#[test]
fn a_type_profile_that_is_absent_is_not_checked() {
    constraining(
        "Patient",
        json!([{"id": "name", "type": [{"code": "HumanName", "profile": [own("absent")]}]}]),
    )
    .check(patient(json!({"name": [{"text": "Ada"}]})))
    .finds("warning not-checked Patient.name[0]");
}

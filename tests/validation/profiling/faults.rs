//! A broken profile is reported as that, with its file, and never as the resource's fault.

use crate::support::*;

#[test]
fn an_element_that_the_type_lacks_leaves_the_rest_in_force() {
    constraining("Patient", json!([{"id": "nmae", "min": 1}, {"id": "gender", "min": 1}]))
        .check(patient(json!({})))
        .finds_all(&["warning profile Patient", "error cardinality Patient"])
        .says("main.json")
        .says("nmae");
}

#[test]
fn a_base_that_is_absent_or_circular_is_the_profiles_fault() {
    for base in [own("absent"), own("main")] {
        applying(&[profile("main", "Patient", json!([])).with(json!({"baseDefinition": base}))])
            .check(patient(json!({})))
            .finds("warning profile Patient")
            .says("the resource is not at fault");
    }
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

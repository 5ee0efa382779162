//! A resource within another that could not be read is reported, whichever rules are ignored.

use crate::support::*;

fn ignoring_structure() -> Checker {
    let rules = ["type", "unknown-element", "duplicate-key", "bdl-*", "ele-1", "inv-1"];
    Checker::new(rules.into_iter().fold(pinned("r5"), |builder, rule| builder.ignore(rule)))
}

fn with_entry(entry: &Value) -> Value {
    resource("Bundle", json!({"type": "collection", "entry": [entry]}))
}

#[test]
fn an_unknown_or_missing_type_is_reported_at_any_depth() {
    for inner in
        [json!({"resourceType": "Evidnce"}), json!({"status": "active"}), json!("Evidence/1")]
    {
        let contained = patient(json!({"contained": [inner]}));
        for outer in [
            with_entry(&json!({"resource": inner})),
            with_entry(&json!({"resource": contained})),
            resource("Parameters", json!({"parameter": [{"name": "p", "resource": inner}]})),
        ] {
            ignoring_structure().check(outer).has_ids(&["not-checked/unreadable"]);
        }
    }
}

#[test]
fn a_resource_that_was_encoded_twice_is_named() {
    let entry = json!({"resource": patient(json!({})).to_string()});
    ignoring_structure().check(with_entry(&entry)).says("JSON-encoded twice");
}

#[test]
fn a_resource_in_the_wrong_place_is_reported() {
    let person = patient(json!({}));
    for entry in [
        json!({"resources": person}),
        json!({"resource": [person, person]}),
        person.to_string().into(),
        person.clone(),
    ] {
        ignoring_structure().check(with_entry(&entry)).has_ids(&["not-checked/unreadable"]);
    }
    let xml = r#"<Bundle xmlns="http://hl7.org/fhir"><type value="collection"/><entry><Patient/></entry></Bundle>"#;
    ignoring_structure().check(xml).says("put the whole resource inside <resource>");
}

#[test]
fn a_fault_that_hides_no_resource_can_be_ignored() {
    ignoring_structure().check(patient(json!({"active": "yes", "colour": "red"}))).is_clean();
}

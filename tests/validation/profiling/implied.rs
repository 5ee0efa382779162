//! The profile that an Observation's code implies.

use crate::support::*;

const LOINC: &str = "http://loinc.org";

fn heart_rate(codings: &[Value]) -> Value {
    let category =
        coding("http://terminology.hl7.org/CodeSystem/observation-category", "vital-signs");
    observation(json!({
        "category": [{"coding": [category]}], "code": {"coding": codings},
        "subject": {"display": "Ada"}, "effectiveDateTime": "2024-03-01",
        "valueQuantity": quantity(60, "/min").with(json!({"unit": "per minute"})),
    }))
}

#[test]
fn another_code_for_a_vital_sign_needs_the_required_one_beside_it() {
    let check = |codings: &[Value]| r5().check(heart_rate(codings)).of_rule("cardinality");
    for related in [coding(LOINC, "8889-8"), coding("http://snomed.info/sct", "444981005")] {
        check(&[related.clone(), coding(LOINC, "8867-4")]).is_clean();
        check(&[related]).finds("error cardinality Observation.code").says("is a vital sign");
    }
    check(&[coding(LOINC, "2345-7")]).is_clean();
    check(&[coding(LOCAL, "8889-8")]).is_clean();
}

#[test]
fn each_profile_in_the_table_exists_and_requires_its_code() {
    let table: toml::Table = include_str!("../../../profiles/implied.toml").parse().unwrap();
    for entry in table["observation"].as_array().unwrap() {
        let code = json!({"coding": [coding(LOINC, entry["required"].as_str().unwrap())]});
        let issues =
            r5().check(observation(json!({"code": code}))).of_rule("cardinality").report.issues;
        assert!(!issues.is_empty(), "{entry:?}");
        assert!(issues.iter().all(|it| it.path != "Observation.code"), "{entry:?}");
    }
}

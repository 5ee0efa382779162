//! A finding names the value at fault and the edit, and has the fix where there is one.

use crate::support::*;

/// The description of the first finding's fix.
fn fix_of(outcome: &Outcome) -> Value {
    serde_json::to_value(&outcome.report.issues[0]).unwrap()["fix"]["message"].clone()
}

fn sponsored(reference: &str, sponsor: Value) -> Value {
    let sponsor = resource("Organization", json!({"id": "sponsor", "name": "A"})).with(sponsor);
    patient(json!({"contained": [sponsor], "managingOrganization": {"reference": reference}}))
}

#[test]
fn a_reference_to_no_contained_resource_is_told_which_there_are() {
    let near = r5().check(sponsored("#sponsr", json!({}))).of_rule("ref-1");
    near.says("\"#sponsr\" names no contained resource").says("did you mean \"#sponsor\"?");
    assert_eq!(fix_of(&near), "write \"#sponsor\"");
    let far = r5().check(sponsored("#office", json!({}))).of_rule("ref-1");
    far.says("add a contained resource with the id \"office\"").says("(#sponsor)");
    assert_eq!(fix_of(&far), Value::Null);
    r5().check(patient(json!({"managingOrganization": {"reference": "#office"}})))
        .says("as Type/id");
}

#[test]
fn a_contained_resource_that_nothing_names_is_named_even_beside_an_empty_array() {
    let unused = sponsored("Organization/1", json!({})).with(json!({"name": []}));
    r5().check(unused)
        .of_rule("dom-3")
        .says("nothing refers to the contained Organization \"sponsor\"");
}

#[test]
fn the_history_of_a_contained_resource_has_a_fix() {
    let outcome = r5().check(sponsored("#sponsor", json!({"meta": {"versionId": "3"}})));
    outcome.finds("error dom-4 Patient").says("meta.versionId \"3\"");
    assert_eq!(fix_of(&outcome), "remove versionId");
}

#[test]
fn a_name_for_people_is_respelt_for_code() {
    let outcome = r5().check(plan(json!({"name": "falls: a plan (2024)"})));
    outcome.says("the name \"falls: a plan (2024)\"");
    assert_eq!(fix_of(&outcome), "write \"FallsAPlan2024\"");
    assert_eq!(fix_of(&r5().check(plan(json!({"name": "2024"})))), Value::Null);
}

#[test]
fn a_goal_id_is_set_beside_the_ids_of_the_goals() {
    let goal = json!({"id": "no-falls", "description": {"text": "No falls"}});
    r5().check(plan(json!({"goal": [goal], "action": [{"goalId": ["no-fals"]}]})))
        .says("the goalId \"no-fals\"")
        .says("did you mean \"no-falls\"?");
}

#[test]
fn a_range_and_a_period_that_run_backwards_show_both_ends() {
    let range = json!({"low": quantity(9, "kg"), "high": quantity(2, "kg")});
    r5().check(carrying("Range", range)).says("from 9 down to 2");
    r5().check(carrying("Period", json!({"start": "2024", "end": "2021"})))
        .says("starts on 2024, after its end on 2021");
}

#[test]
fn a_users_invariant_keeps_its_own_words_under_one_of_hl7s_keys() {
    let constraint = invariant("cnl-0", "error", "name.startsWith('X')");
    constraining("PlanDefinition", json!([{"constraint": [constraint]}]))
        .check(plan(json!({"name": "Falls"})))
        .says("It must hold")
        .says("name is \"Falls\", and this must be true: name.startsWith('X')");
}

#[test]
fn a_web_page_is_not_taken_for_a_guide_to_load() {
    let check = |url| r5().check(observation(json!({"meta": {"profile": [url]}})));
    check("https://studies.test/pages/about").says("looks like a web page");
    check("https://hl7.org/fhir/R5/heartrate.html").says(&core("heartrate"));
    check("https://studies.test/StructureDefinition/weight").says("load the guide");
}

#[test]
fn a_slice_that_misses_only_by_a_display_says_so() {
    let system = "http://terminology.hl7.org/CodeSystem/observation-category";
    let category = |code, display: Option<&str>| json!({"coding": [coding(system, code).with(json!({"display": display}))]});
    let checker = constraining(
        "Observation",
        json!([
            {"id": "category", "slicing": by("value", "$this")},
            {"id": "category:survey", "min": 1, "patternCodeableConcept": category("survey", Some("Survey"))},
        ]),
    );
    let check = |code, display| {
        checker
            .check(observation(json!({"category": [category(code, display)]})))
            .of_rule("cardinality")
    };
    for (display, has_fix) in [(None, true), (Some("A survey"), true), (Some("Imaging"), false)] {
        let outcome = check("survey", display);
        assert!(
            outcome.report.issues[0].message.contains("only because of a display"),
            "{outcome}"
        );
        assert_eq!(fix_of(&outcome).is_string(), has_fix, "{outcome}");
    }
    assert!(!check("exam", Some("Exam")).report.issues[0].message.contains("display"));
}

//! No fix, safe or not, says something that the author may not have meant.

use super::*;

const STATISTIC_TYPES: &str = "http://terminology.hl7.org/CodeSystem/statistic-type";

#[track_caller]
fn is_left_alone(resource: &Value) {
    assert!(!r5().check(resource).report.issues.is_empty(), "{resource}");
    assert_eq!(fixed(resource), *resource);
}

fn odds_ratio_shown_as(display: &str) -> Value {
    let coding = coding(STATISTIC_TYPES, "C16932").with(json!({"display": display}));
    evidence(json!({"statistic": [{"statisticType": {"coding": [coding]}}]}))
}

#[test]
fn a_name_is_not_rewritten_as_its_opposite() {
    let unaffected = evidence(json!({"statistic": [{"numberUnaffected": 5}]}));
    is_left_alone(&unaffected);
    r5().check(&unaffected).says("the keys allowed here");
    is_left_alone(&evidence(json!({"statistic": [{"sampleSize": {"unknownDataCount": 30}}]})));
    is_left_alone(&patient(json!({"inactive": true})));
}

#[test]
fn a_name_that_is_another_word_is_not_rewritten() {
    is_left_alone(&evidence(json!({"published": "2024"})));
    is_left_alone(&evidence(json!({"data": "2024"})));
    is_left_alone(&evidence(json!({"title2": "Falls"})));
    is_left_alone(&patient(json!({"address": [{"county": "Kent"}]})));
}

#[test]
fn a_mistyped_name_is_rewritten() {
    assert_eq!(fixed(&evidence(json!({"titel": "Falls"}))), evidence(json!({"title": "Falls"})));
}

#[test]
fn a_display_that_names_another_code_gets_both_mends_and_no_fix() {
    for display in ["relative risk", "Risk ratio"] {
        is_left_alone(&odds_ratio_shown_as(display));
        r5().check(odds_ratio_shown_as(display))
            .has_ids(&["code/display"])
            .says("write the code \"C93152\"")
            .says("if you mean \"Odds Ratio\", write that display");
    }
}

#[test]
fn only_a_misspelt_display_is_rewritten() {
    is_left_alone(&odds_ratio_shown_as("Number needed to screen"));
    assert_eq!(fixed(&odds_ratio_shown_as("Odds Raito")), odds_ratio_shown_as("Odds Ratio"));
}

#[test]
fn an_unlisted_code_is_rewritten_only_if_its_display_agrees() {
    let with = |coding: Value| observation(json!({"code": {"coding": [coding]}}));
    let sevco = |code| coding("https://fevir.net/sevco", code);
    let shown = |code| with(sevco(code).with(json!({"display": "selection bias"})));
    is_left_alone(&with(sevco("SEVCO:0002")));
    assert_eq!(fixed(&shown("SEVCO:0002")), shown("SEVCO:00002"));
}

#[test]
fn a_register_that_is_given_by_name_gets_its_url() {
    let with =
        |system, value| evidence(json!({"identifier": [{"system": system, "value": value}]}));
    assert_eq!(fixed(&with("DOI", "10.1000/182")), with("https://doi.org", "10.1000/182"));
    assert_eq!(
        fixed(&with("ClinicalTrials.gov", "NCT01234567")),
        with("https://clinicaltrials.gov", "NCT01234567")
    );
    is_left_alone(&with("Our own register", "7"));
}

#[test]
fn a_local_canonical_is_mended_to_a_near_id_but_not_to_another_number() {
    let naming = |url: &str| {
        let library = json!({"id": "logic-1", "status": "draft", "type": {"text": "Logic"}});
        plan(json!({"library": [url], "contained": [resource("Library", library)]}))
    };
    assert_eq!(fixed(&naming("#Logic-1")), naming("#logic-1"));
    is_left_alone(&naming("#logic-2"));
}

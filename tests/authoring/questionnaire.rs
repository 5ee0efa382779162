//! A Questionnaire's own consistency.

use serde_json::{Value, json};

use crate::support::{QUESTIONNAIRE_URL, extension, found, found_with, questionnaire};

#[test]
fn a_condition_looks_at_another_item_for_an_answer_that_it_can_have() {
    for (question, key, value, expected) in [
        ("later", "answerInteger", json!(1), vec![]),
        ("own", "answerBoolean", json!(true), vec!["error item[0].enableWhen[0].question"]),
        ("inner", "answerBoolean", json!(true), vec!["error item[0].enableWhen[0].question"]),
        ("latter", "answerInteger", json!(1), vec!["error item[0].enableWhen[0].question"]),
        (
            "later",
            "answerInteger",
            json!(2),
            vec!["warning item[0].enableWhen[0].answer.ofType(integer)"],
        ),
        (
            "later",
            "answerString",
            json!("1"),
            vec!["warning item[0].enableWhen[0].answer.ofType(string)"],
        ),
    ] {
        let items = json!([
            {"linkId": "own", "type": "boolean", "item": [{"linkId": "inner", "type": "boolean"}],
             "enableWhen": [{"question": question, "operator": "=", key: value}]},
            {"linkId": "later", "type": "integer", "answerOption": [{"valueInteger": 1}]},
        ]);
        assert_eq!(found("questionnaire", &questionnaire(items)), expected, "{question} {value}");
    }
}

#[test]
fn values_that_no_answer_can_have_warn() {
    let limits =
        [("minValue", 5), ("maxValue", 1)].map(|(id, it)| extension(id, "valueInteger", json!(it)));
    let items = json!([{"linkId": "a", "type": "integer", "extension": limits, "initial": [{"valueString": "1"}]}]);
    let expected = ["warning item[0]", "warning item[0].initial[0].value.ofType(string)"];
    assert_eq!(found("questionnaire", &questionnaire(items)), expected);
}

#[test]
fn a_derived_questionnaire_is_no_laxer_than_its_base() {
    let base = questionnaire(json!([{"linkId": "a", "type": "string", "required": true}]));
    let faults = |kind: &str, items: Value| {
        let coding =
            json!({"system": "http://hl7.org/fhir/questionnaire-derivationType", "code": kind});
        let derived = json!({
            "resourceType": "Questionnaire", "status": "draft", "item": items, "derivedFrom": [QUESTIONNAIRE_URL],
            "_derivedFrom": [{"extension": [extension("questionnaire-derivationType", "valueCoding", coding)]}],
        });
        found_with("r5", std::slice::from_ref(&base), "questionnaire", &derived)
    };
    let items = json!([{"linkId": "a", "type": "string"}, {"linkId": "b", "type": "string"}]);
    assert_eq!(faults("inspiredBy", items.clone()), [""; 0]);
    assert_eq!(faults("extends", items.clone()), ["error item[0]"]);
    assert_eq!(faults("compliesWith", items), ["error item[0]", "error item[1]"]);
}

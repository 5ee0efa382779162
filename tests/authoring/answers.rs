//! One answer against its question.

use ebm_validate::Validator;
use serde_json::{Value, json};

use crate::support::{extension, found, found_with, response};

const UCUM: &str = "http://unitsofmeasure.org";
const STATUS: &str = "http://hl7.org/fhir/publication-status";

fn filled(mut question: Value, answers: Value) -> Value {
    question["linkId"] = json!("a");
    response(json!([question]), json!([{"linkId": "a", "answer": answers}]))
}

/// The question takes the `good` answer, and gives one error on the `bad`.
#[track_caller]
fn assert_takes(question: Value, key: &str, good: Value, bad: Value) {
    assert_eq!(found("answer", &filled(question.clone(), json!([{key: good}]))), [""; 0]);
    let faults = found("answer", &filled(question, json!([{key: bad}])));
    assert!(
        matches!(&faults[..], [it] if it.starts_with("error item[0].answer[0].value")),
        "{faults:?}"
    );
}

fn limited(kind: &str, id: &str, key: &str, value: Value) -> Value {
    json!({"type": kind, "extension": [extension(id, key, value)]})
}

fn status(code: &str) -> Value {
    json!({"system": STATUS, "code": code})
}

fn quantity(value: f64, code: &str) -> Value {
    json!({"value": value, "system": UCUM, "code": code})
}

#[test]
fn an_answer_is_of_its_questions_type() {
    let resource = filled(json!({"type": "decimal"}), json!([{"valueInteger": 1}]));
    assert_eq!(found("answer", &resource), ["error item[0].answer[0].value.ofType(integer)"]);
}

#[test]
fn an_answer_is_an_option_or_in_the_value_set() {
    let options = json!({"type": "coding", "answerOption": [{"valueCoding": status("draft")}]});
    assert_takes(options.clone(), "valueCoding", status("draft"), status("active"));
    assert_takes(
        options,
        "valueCoding",
        status("draft"),
        json!({"system": "https://trials.test", "code": "draft"}),
    );
    let times = json!({"type": "time", "answerOption": [{"valueTime": "10:00:00"}]});
    assert_takes(times, "valueTime", json!("10:00:00"), json!("09:00:00"));
    let bound = |kind, id| json!({"type": kind, "answerValueSet": format!("http://hl7.org/fhir/ValueSet/{id}")});
    assert_takes(
        bound("coding", "publication-status"),
        "valueCoding",
        status("draft"),
        json!({"system": UCUM, "code": "m"}),
    );
    assert_takes(bound("string", "jurisdiction"), "valueString", json!("NZ"), json!("New Zealand"));
}

#[test]
fn a_right_code_with_a_missing_or_wrong_system_is_told_so() {
    let validator = Validator::builder().fhir_version("r5").build().unwrap();
    let options = json!({"type": "coding", "answerOption": [{"valueCoding": status("draft")}]});
    let bound = json!({"type": "coding", "answerValueSet": "http://hl7.org/fhir/ValueSet/publication-status"});
    let foreign = json!({"system": "https://trials.test", "code": "draft"});
    for (question, coding, expected) in [
        (&options, json!({"code": "draft"}), "\"draft\" without a system, but the option"),
        (&options, foreign.clone(), "\"draft\" of the system https://trials.test, but the option"),
        (&options, status("active"), "\"active\", which is not one of its options"),
        (&bound, foreign, "\"draft\" of the system https://trials.test, which is not in"),
    ] {
        let resource = filled(question.clone(), json!([{"valueCoding": coding}]));
        let report = validator.validate("input", resource.to_string());
        let message = &report.issues.iter().find(|it| it.rule == "answer").unwrap().message;
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn a_value_set_may_be_contained_and_is_otherwise_missed() {
    let mut resource = filled(
        json!({"type": "coding", "answerValueSet": "#early"}),
        json!([{"valueCoding": status("active")}]),
    );
    assert_eq!(found("not-checked", &resource), ["info item[0].answer[0].value.ofType(Coding)"]);
    let early = json!({"resourceType": "ValueSet", "id": "early", "status": "active",
                       "compose": {"include": [{"system": STATUS, "concept": [{"code": "draft"}]}]}});
    resource["contained"].as_array_mut().unwrap().push(early);
    assert_eq!(found("answer", &resource), ["error item[0].answer[0].value.ofType(Coding)"]);
}

#[test]
fn an_open_question_takes_text_in_either_release() {
    let options = json!([{"valueCoding": status("draft")}]);
    let text = json!([{"valueString": "Nearly done"}]);
    for (release, mut question, count) in [
        ("r4", json!({"type": "open-choice"}), 0),
        ("r4", json!({"type": "choice"}), 1),
        ("r5", json!({"type": "coding", "answerConstraint": "optionsOrString"}), 0),
        ("r5", json!({"type": "coding", "answerConstraint": "optionsOrType"}), 1),
    ] {
        question["answerOption"] = options.clone();
        let faults = found_with(release, &[], "answer", &filled(question.clone(), text.clone()));
        assert_eq!(faults.len(), count, "{question}");
    }
}

#[test]
fn answers_are_as_many_as_allowed_and_an_exclusive_one_stands_alone() {
    let two = json!([{"valueString": "none"}, {"valueString": "age"}]);
    let none = json!({"valueString": "none", "extension": [extension("questionnaire-optionExclusive", "valueBoolean", json!(true))]});
    let occurs = |id, count: u32| json!({"type": "string", "repeats": true, "extension": [extension(id, "valueInteger", json!(count))]});
    for (question, expected) in [
        (json!({"type": "string"}), vec!["error item[0]"]),
        (occurs("questionnaire-maxOccurs", 2), vec![]),
        (occurs("questionnaire-maxOccurs", 1), vec!["error item[0]"]),
        (occurs("questionnaire-minOccurs", 3), vec!["error item[0]"]),
        (
            json!({"type": "string", "repeats": true, "answerOption": [none, {"valueString": "age"}]}),
            vec!["error item[0].answer[0].value.ofType(string)"],
        ),
    ] {
        assert_eq!(found("answer", &filled(question.clone(), two.clone())), expected, "{question}");
    }
}

#[test]
fn numbers_and_dates_keep_their_limits() {
    assert_takes(
        limited("integer", "minValue", "valueInteger", json!(2)),
        "valueInteger",
        json!(2),
        json!(1),
    );
    assert_takes(
        limited("date", "maxValue", "valueDate", json!("2020-06")),
        "valueDate",
        json!("2020-05-31"),
        json!("2020-07-01"),
    );
    assert_takes(
        limited("decimal", "maxDecimalPlaces", "valueInteger", json!(2)),
        "valueDecimal",
        json!(0.25),
        json!(0.125),
    );
}

#[test]
fn quantities_keep_their_limits_and_units() {
    let most =
        limited("quantity", "sdc-questionnaire-maxQuantity", "valueQuantity", quantity(1.0, "kg"));
    assert_takes(most.clone(), "valueQuantity", quantity(900.0, "g"), quantity(1100.0, "g"));
    assert_takes(most, "valueQuantity", quantity(1.0, "kg"), quantity(0.5, "m"));
    let offered = limited(
        "quantity",
        "questionnaire-unitOption",
        "valueCoding",
        json!({"system": UCUM, "code": "wk"}),
    );
    assert_takes(offered, "valueQuantity", quantity(1.0, "wk"), quantity(7.0, "d"));
    let bound = limited(
        "quantity",
        "questionnaire-unitValueSet",
        "valueCanonical",
        json!("http://hl7.org/fhir/ValueSet/age-units"),
    );
    assert_takes(bound, "valueQuantity", quantity(1.0, "a"), quantity(1.0, "kg"));
}

#[test]
fn texts_keep_their_length_and_questionnaire() {
    assert_takes(
        json!({"type": "string", "maxLength": 3}),
        "valueString",
        json!("née"),
        json!("born"),
    );
    assert_takes(
        limited("text", "minLength", "valueInteger", json!(2)),
        "valueString",
        json!("a\nb"),
        json!("a"),
    );
    assert_takes(
        limited("string", "regex", "valueString", json!("NCT[0-9]+")),
        "valueString",
        json!("NCT01"),
        json!("see NCT01"),
    );
}

#[test]
fn files_and_references_are_of_the_kinds_allowed() {
    let file = |media_type, data| json!({"contentType": media_type, "data": data});
    let images = limited("attachment", "mimeType", "valueCode", json!("image/*"));
    assert_takes(images, "valueAttachment", file("image/png", "AAAA"), file("text/plain", "AAAA"));
    let small = limited("attachment", "maxSize", "valueDecimal", json!(4));
    assert_takes(
        small,
        "valueAttachment",
        file("image/png", "AAAAAA=="),
        file("image/png", "AAAAAAA="),
    );
    let to = |url| json!({"reference": url});
    let groups =
        limited("reference", "questionnaire-referenceResource", "valueCode", json!("Group"));
    assert_takes(groups, "valueReference", to("Group/1"), to("Patient/1"));
    assert_takes(
        json!({"type": "reference"}),
        "valueReference",
        to("https://trials.test/Group/1"),
        to("https://trials.test/Arm/1"),
    );
}

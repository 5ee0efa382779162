//! A QuestionnaireResponse against its Questionnaire: the items, and where the Questionnaire is found.

use serde_json::{Value, json};

use crate::support::{QUESTIONNAIRE_URL, found, found_with, questionnaire, response};

fn faults(items: Value, given: Value) -> Vec<String> {
    found("answer", &response(items, given))
}

fn answered(link_id: &str, text: &str) -> Value {
    json!({"linkId": link_id, "answer": [{"valueString": text}]})
}

fn question(link_id: &str) -> Value {
    json!({"linkId": link_id, "type": "string"})
}

#[test]
fn items_are_the_questionnaires_in_its_places_and_order() {
    let items = json!([question("a"), {"linkId": "arm", "type": "group", "item": [question("b")]}]);
    let (a, b) = (answered("a", "x"), answered("b", "x"));
    let arm = json!({"linkId": "arm", "item": [b]});
    for (given, expected) in [
        (json!([a, arm]), vec![]),
        (json!([arm, a]), vec!["error item[1]"]),
        (json!([a, b]), vec!["error item[1]"]),
        (json!([answered("c", "x")]), vec!["error item[0]"]),
        (json!([arm, arm]), vec!["error item[1]"]),
        (json!([answered("arm", "x")]), vec!["error item[0]"]),
        (json!([{"linkId": "a", "item": [b]}]), vec!["error item[0]"]),
        (json!([{"linkId": "a", "text": "Other words"}]), vec!["warning item[0].text"]),
    ] {
        assert_eq!(faults(items.clone(), given.clone()), expected, "{given}");
    }
}

#[test]
fn a_required_item_is_missed_only_where_its_parent_is_there() {
    let size = json!({"linkId": "size", "type": "string", "required": true});
    let items = json!([question("a"), {"linkId": "arm", "type": "group", "item": [size]},
                       {"linkId": "b", "type": "string", "item": [{"linkId": "c", "type": "string", "required": true}]}]);
    assert_eq!(faults(items.clone(), json!([answered("a", "x")])), [""; 0]);
    assert_eq!(faults(items.clone(), json!([{"linkId": "arm"}])), ["error item[0]"]);
    assert_eq!(faults(items, json!([answered("b", "x")])), ["error item[0].answer[0]"]);
}

#[test]
fn a_missing_answer_is_a_warning_until_the_response_is_complete() {
    let items = json!([question("a"), {"linkId": "b", "type": "string", "required": true}]);
    let mut resource = response(items, json!([answered("a", "x")]));
    assert_eq!(found("answer", &resource), ["error"]);
    resource["status"] = json!("in-progress");
    assert_eq!(found("answer", &resource), ["warning"]);
}

/// What is found when `b` is answered, and depends so on the number given for `a`.
fn with_conditions(behavior: &str, conditions: &[(&str, Value)], number: i32) -> Vec<String> {
    let condition = |(operator, value): &(&str, Value)| {
        let key = if value.is_boolean() { "answerBoolean" } else { "answerInteger" };
        json!({"question": "a", "operator": operator, key: value})
    };
    let conditions: Vec<Value> = conditions.iter().map(condition).collect();
    let items = json!([{"linkId": "a", "type": "integer"},
                       {"linkId": "b", "type": "string", "enableWhen": conditions, "enableBehavior": behavior}]);
    faults(
        items,
        json!([{"linkId": "a", "answer": [{"valueInteger": number}]}, answered("b", "x")]),
    )
}

#[test]
fn each_operator_switches_an_item_on_and_off() {
    for (operator, on, off) in
        [("=", 5, 4), ("!=", 4, 5), (">", 6, 5), (">=", 5, 4), ("<", 4, 5), ("<=", 5, 6)]
    {
        let conditions = [(operator, json!(5))];
        assert_eq!(with_conditions("all", &conditions, on), [""; 0], "{operator}");
        assert_eq!(with_conditions("all", &conditions, off), ["error item[1]"], "{operator}");
    }
    let mixed = [("exists", json!(true)), ("exists", json!(false))];
    assert_eq!(with_conditions("any", &mixed, 1), [""; 0]);
    assert_eq!(with_conditions("all", &mixed, 1), ["error item[1]"]);
}

#[test]
fn a_condition_looks_within_its_own_repetition() {
    let why = json!({"linkId": "why", "type": "string", "required": true,
                     "enableWhen": [{"question": "risk", "operator": "=", "answerString": "high"}]});
    let items = json!([{"linkId": "domain", "type": "group", "repeats": true, "item": [question("risk"), why]}]);
    let domain = |items: Value| json!({"linkId": "domain", "item": items});
    let given = json!([
        domain(json!([answered("risk", "high"), answered("why", "No blinding")])),
        domain(json!([answered("risk", "low")])),
        domain(json!([answered("risk", "high")])),
    ]);
    assert_eq!(faults(items, given), ["error item[2]"]);
}

#[test]
fn an_expression_switches_an_item_or_is_said_not_to_be_checked() {
    let with = |expression: &str| {
        let url =
            "http://hl7.org/fhir/uv/sdc/StructureDefinition/sdc-questionnaire-enableWhenExpression";
        let extension = json!({"url": url, "valueExpression": {"language": "text/fhirpath", "expression": expression}});
        let items =
            json!([question("a"), {"linkId": "b", "type": "string", "extension": [extension]}]);
        response(items, json!([answered("a", "yes"), answered("b", "x")]))
    };
    assert_eq!(found("answer", &with("%resource.item[0].answer.value = 'yes'")), [""; 0]);
    assert_eq!(found("answer", &with("%resource.item[0].answer.value = 'no'")), ["error item[1]"]);
    assert_eq!(found("not-checked", &with("%patient.active")), ["warning item[1]"]);
}

fn apart() -> (Value, Value) {
    let response = json!({"resourceType": "QuestionnaireResponse", "status": "completed",
                          "questionnaire": QUESTIONNAIRE_URL, "item": [answered("b", "x")]});
    (questionnaire(json!([question("a")])), response)
}

#[test]
fn the_questionnaire_may_be_loaded_or_bundled_and_is_otherwise_missed() {
    let (questionnaire, mut response) = apart();
    assert_eq!(found("not-checked", &response), ["warning questionnaire"]);
    assert_eq!(
        found_with("r4", std::slice::from_ref(&questionnaire), "answer", &response),
        ["error item[0]"]
    );
    let bundle = json!({"resourceType": "Bundle", "type": "collection",
                        "entry": [{"resource": questionnaire}, {"resource": response}]});
    assert_eq!(found("answer", &bundle), ["error entry[1].resource.item[0]"]);
    response["questionnaire"] = json!(format!("{QUESTIONNAIRE_URL}|2"));
    assert_eq!(
        found_with("r5", &[questionnaire], "not-checked", &response),
        ["warning questionnaire"]
    );
}

#[test]
#[cfg(feature = "cli")]
fn a_questionnaire_in_the_run_counts_only_when_references_are_checked() {
    use std::fs;

    use crate::support::command;

    let folder = tempfile::tempdir().unwrap();
    let questionnaire = format!(
        r#"<Questionnaire xmlns="http://hl7.org/fhir"><url value="{QUESTIONNAIRE_URL}"/><status value="active"/>
           <item><linkId value="b"/><type value="integer"/></item></Questionnaire>"#
    );
    fs::write(folder.path().join("form.xml"), questionnaire).unwrap();
    fs::write(folder.path().join("response.json"), apart().1.to_string()).unwrap();
    assert_eq!(command(folder.path(), ".").0, Some(0));
    let (status, report) = command(folder.path(), ". --check-references");
    assert_eq!(status, Some(1));
    assert!(report.contains("must be a valueInteger, not a valueString"), "{report}");
}

#[test]
fn a_questionnaire_in_the_bundle_is_found_by_its_version() {
    let found_by = |rule, version: &str| {
        let filled = json!({"resourceType": "QuestionnaireResponse", "status": "completed",
                            "questionnaire": format!("{QUESTIONNAIRE_URL}|{version}"),
                            "item": [answered("b", "x")]});
        let mut questionnaire = questionnaire(json!([question("a")]));
        questionnaire["version"] = json!("1.0.0");
        let entries = json!([{"resource": questionnaire}, {"resource": filled}]);
        found(rule, &json!({"resourceType": "Bundle", "type": "collection", "entry": entries}))
    };
    assert_eq!(found_by("answer", "1"), ["error entry[1].resource.item[0]"]);
    assert_eq!(found_by("not-checked", "2"), ["warning entry[1].resource.questionnaire"]);
}

#[test]
fn a_required_group_needs_an_answer_within_it() {
    let group =
        |inner| json!([{"linkId": "arm", "type": "group", "required": true, "item": [inner]}]);
    let given = |inner| json!([{"linkId": "arm", "item": [inner]}]);
    let blank = json!({"linkId": "a"});
    assert_eq!(faults(group(question("a")), given(blank.clone())), ["error item[0]"]);
    assert_eq!(faults(group(question("a")), given(answered("a", "x"))), [""; 0]);
    let required = json!({"linkId": "a", "type": "string", "required": true});
    assert_eq!(faults(group(required), given(blank.clone())), ["error item[0].item[0]"]);
    assert_eq!(faults(group(json!({"linkId": "a", "type": "display"})), given(blank)), [""; 0]);
}

#[test]
fn the_answers_to_one_question_go_in_one_item() {
    let repeating = json!({"linkId": "a", "type": "string", "repeats": true});
    let split = json!([answered("a", "x"), answered("a", "y")]);
    assert_eq!(faults(json!([repeating]), split.clone()), ["error item[1]"]);
    let group = json!([{"linkId": "arm", "type": "group", "item": [repeating]}]);
    assert_eq!(faults(group, json!([{"linkId": "arm", "item": split}])), ["error item[0].item[1]"]);
}

#[test]
fn a_minimum_holds_for_an_item_without_answers() {
    let minimum = crate::support::extension("questionnaire-minOccurs", "valueInteger", json!(2));
    let items = json!([question("a"), {"linkId": "b", "type": "string", "repeats": true, "extension": [minimum]}]);
    assert_eq!(faults(items.clone(), json!([{"linkId": "b"}])), ["error item[0]"]);
    assert_eq!(faults(items, json!([answered("a", "x")])), [""; 0]);
}

#[test]
fn the_abstract_type_of_question_takes_no_answer() {
    let filled =
        response(json!([{"linkId": "a", "type": "question"}]), json!([answered("a", "x")]));
    assert_eq!(found("answer", &filled), ["error item[0]"]);
    assert_eq!(found("questionnaire", &filled), ["warning contained[0].item[0].type"]);
}

#[test]
fn r4_allows_other_answers_by_a_cross_version_extension() {
    let url =
        "http://hl7.org/fhir/5.0/StructureDefinition/extension-Questionnaire.item.answerConstraint";
    let coding =
        |code| json!({"valueCoding": {"system": "https://trials.test/design", "code": code}});
    let faults = |constraint| {
        let items = json!([{"linkId": "a", "type": "choice", "answerOption": [coding("parallel")],
                            "extension": [{"url": url, "valueCode": constraint}]}]);
        let filled = response(items, json!([{"linkId": "a", "answer": [coding("crossover")]}]));
        found_with("r4", &[], "answer", &filled).len()
    };
    assert_eq!([faults("optionsOrType"), faults("optionsOnly")], [0, 1]);
}

#[test]
fn a_coded_answer_is_in_the_value_set_by_its_system_and_code() {
    let items = json!([{"linkId": "a", "type": "coding",
                        "answerValueSet": "http://hl7.org/fhir/ValueSet/administrative-gender"}]);
    let gender = "http://hl7.org/fhir/administrative-gender";
    let answer = "item[0].answer[0].value.ofType(Coding)";
    for (coding, severity) in [
        (json!({"system": gender, "code": "male"}), None),
        (json!({"code": "male"}), Some("warning")),
        (json!({"code": "man"}), Some("error")),
        (
            json!({"system": "http://hl7.org/fhir/item-type", "code": "string", "display": "Male"}),
            Some("error"),
        ),
    ] {
        let given = json!([{"linkId": "a", "answer": [{"valueCoding": coding}]}]);
        let expected = Vec::from_iter(severity.map(|it| format!("{it} {answer}")));
        assert_eq!(faults(items.clone(), given), expected, "{coding}");
    }
}

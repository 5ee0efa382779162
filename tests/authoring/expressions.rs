//! The expressions in a Questionnaire: its constraints, and limits that are computed.

use serde_json::{Value, json};

use crate::support::{extension, found, response};

fn fhirpath(expression: &str) -> Value {
    json!({"language": "text/fhirpath", "expression": expression})
}

fn constraint(severity: &str, expression: &str) -> Value {
    let parts = json!([
        {"url": "key", "valueId": "flow-1"},
        {"url": "severity", "valueCode": severity},
        {"url": "expression", "valueExpression": fhirpath(expression)},
        {"url": "human", "valueString": "It must hold"},
    ]);
    extension("targetConstraint", "extension", parts)
}

/// Of 120 who were randomised, so many were analysed. The second question has the extension.
fn flow(extension: &Value, analysed: i32) -> Value {
    let items = json!([{"linkId": "randomised", "type": "integer"},
                       {"linkId": "analysed", "type": "integer", "extension": [extension]}]);
    let answered = |link_id, count| json!({"linkId": link_id, "answer": [{"valueInteger": count}]});
    response(items, json!([answered("randomised", 120), answered("analysed", analysed)]))
}

const RANDOMISED: &str = "%resource.item.where(linkId = 'randomised').answer.value";
const ANSWER: &str = "item[1].answer[0].value.ofType(integer)";

#[test]
fn a_constraint_on_an_item_starts_from_that_item() {
    let test = format!("answer.value <= {RANDOMISED}");
    assert_eq!(found("answer", &flow(&constraint("error", &test), 120)), [""; 0]);
    assert_eq!(found("answer", &flow(&constraint("error", &test), 210)), ["error item[1]"]);
    assert_eq!(found("answer", &flow(&constraint("warning", &test), 210)), ["warning item[1]"]);
}

#[test]
fn a_constraint_on_the_questionnaire_starts_from_the_response() {
    let mut filled = flow(&extension("minValue", "valueInteger", json!(0)), 100);
    filled["contained"][0]["extension"] = json!([constraint("error", "item.count() = 3")]);
    assert_eq!(found("answer", &filled), ["error"]);
}

#[test]
fn a_constraint_that_cannot_be_decided_is_not_checked() {
    for test in ["answer.value <= %unknown", "answer.value <= {}", "answer.value <="] {
        let filled = flow(&constraint("error", test), 210);
        assert_eq!(found("not-checked", &filled), ["warning item[1]"], "{test}");
        assert_eq!(found("answer", &filled), [""; 0], "{test}");
    }
}

#[test]
fn a_constraint_that_validates_its_own_response_ends() {
    let test =
        "%resource.conformsTo('http://hl7.org/fhir/StructureDefinition/QuestionnaireResponse')";
    assert_eq!(found("answer", &flow(&constraint("error", test), 100)), [""; 0]);
}

#[test]
fn a_length_that_an_expression_gives_is_not_checked() {
    let computed = extension("cqf-expression", "valueExpression", fhirpath("2"));
    let items = json!([{"linkId": "a", "type": "string", "_maxLength": {"extension": [computed]}}]);
    let filled = response(items, json!([{"linkId": "a", "answer": [{"valueString": "Chile"}]}]));
    assert_eq!(found("not-checked", &filled), ["warning item[0].answer[0].value.ofType(string)"]);
}

#[test]
fn a_limit_is_computed_from_its_expression() {
    let limit = |id, expression| {
        let computed = extension("cqf-expression", "valueExpression", expression);
        extension(id, "_valueInteger", json!({"extension": [computed]}))
    };
    let most = limit("maxValue", fhirpath(RANDOMISED));
    assert_eq!(found("answer", &flow(&most, 120)), [""; 0]);
    assert_eq!(found("answer", &flow(&most, 121)), [format!("error {ANSWER}")]);
    let in_cql = limit("maxValue", json!({"language": "text/cql", "expression": "Randomised"}));
    for undecided in
        [in_cql, limit("maxValue", fhirpath("today()")), limit("maxDecimalPlaces", fhirpath("2"))]
    {
        assert_eq!(found("not-checked", &flow(&undecided, 121)), [format!("warning {ANSWER}")]);
    }
}

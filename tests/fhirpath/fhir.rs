//! What FHIR adds to FHIRPath, or changes in it.

use ebm_validate::Expression;
use serde_json::json;

use crate::{OBSERVATION, assert_fails, assert_gives, assert_gives_on, values_on};

#[test]
fn codings_are_equivalent_by_system_and_code() {
    assert_gives_on(
        OBSERVATION,
        &[
            ("category[0].coding ~ category[1].coding[1]", "true"),
            ("category[0].coding = category[1].coding[1]", "false"),
            ("category[2].coding ~ category[3].coding", "false"),
            ("category[0] ~ category[1]", "true"),
            ("category[0] !~ category[2]", "true"),
            ("code ~ code", "false"),
            ("component ~ component", "true"),
            ("component[0] ~ component[1]", "false"),
        ],
    );
}

#[test]
fn an_item_gives_up_the_partner_that_another_needs() {
    assert_gives_on(
        OBSERVATION,
        &[
            ("(category[1] | category[0]) ~ (category[0] | category[2])", "true"),
            ("category[0].combine(category[0]) ~ (category[1] | category[2])", "false"),
            ("(1 | 1.1 | 1.12) ~ (1.12 | 1.14 | 1.3)", "true"),
        ],
    );
}

#[test]
fn a_primitive_is_of_the_type_of_its_value() {
    assert_gives(&[
        ("name.given.ofType(System.String)", "Ada, Mary, Ada"),
        ("(name.given.first() as String).empty()", "true"),
        ("gender.ofType(System.string) | birthDate.ofType(Date)", "female, 1985-12-10"),
        ("gender.ofType(String) is System.String", "true"),
        ("gender is System.String", "false"),
        ("gender.ofType(System.Integer) | gender.ofType(string)", ""),
        ("extension.value.ofType(System.Quantity)", "61.50 'kg'"),
        ("gender.type().baseType | 1.type().baseType", "FHIR.string, System.Any"),
    ]);
}

#[test]
fn subsumption_follows_the_code_system() {
    let issue = |code| format!("%factory.Coding('http://hl7.org/fhir/issue-type', '{code}')");
    let [processing, missing, deleted, security] =
        ["processing", "not-found", "deleted", "security"].map(issue);
    assert_gives(&[
        (&format!("{processing}.subsumes({deleted})"), "true"),
        (&format!("{deleted}.subsumes({missing})"), "false"),
        (&format!("{deleted}.subsumedBy({missing})"), "true"),
        (&format!("{deleted}.subsumedBy({deleted})"), "true"),
        (&format!("%factory.CodeableConcept({security} | {missing}).subsumes({deleted})"), "true"),
        (&format!("({security} | {missing}).subsumes({deleted})"), ""),
        (&format!("{security}.subsumes(%factory.Coding(%sct, 'security'))"), ""),
    ]);
}

#[test]
fn subsumption_in_an_unknown_system_is_known_only_of_equal_codes() {
    assert_gives_on(
        OBSERVATION,
        &[
            ("category[1].subsumes(category[0].coding)", "true"),
            ("category[2].subsumes(category[0])", ""),
        ],
    );
}

#[test]
fn an_element_has_a_definition() {
    assert_gives(&[
        (
            "name[0].given[0].elementDefinition().select(path & ' ' & min.toString() & '..' & max)",
            "HumanName.given 0..*",
        ),
        (
            "multipleBirth.elementDefinition().select(path | type.code)",
            "Patient.multipleBirth[x], boolean, integer",
        ),
        ("gender.elementDefinition().binding.strength", "required"),
        (
            "managingOrganization.elementDefinition().type.targetProfile",
            "http://hl7.org/fhir/StructureDefinition/Organization",
        ),
        ("elementDefinition().constraint.key contains 'dom-2'", "true"),
        ("1.elementDefinition()", ""),
    ]);
}

#[test]
fn a_modifier_extension_must_be_expected() {
    assert_gives_on(
        OBSERVATION,
        &[
            ("checkModifiers('http://example.org/a, http://example.org/negated').status", "final"),
            ("component.checkModifiers().count()", "2"),
        ],
    );
    let unexpected = Expression::parse("checkModifiers('http://example.org/a')").unwrap();
    let error = values_on(OBSERVATION, &unexpected).unwrap_err();
    assert!(error.to_string().contains("http://example.org/negated"), "{error}");
}

#[test]
fn what_the_engine_lacks_is_told_from_a_slip() {
    assert_fails("getResourceKey()", "the function getResourceKey() is not supported");
    assert_fails("%terminologies.subsumes('a', 'b', 'c')", "%terminologies is not supported");
    assert_fails("%profile", "%profile outside an invariant is not supported");
    assert_fails(r"id.matches('\\X')", "not supported");
    assert_fails("name.frist()", "there is no function frist()");
}

#[test]
fn a_weight_comes_from_the_answer_its_option_or_its_code_system() {
    let weighted = |weight: u32| json!([{"url": "http://hl7.org/fhir/StructureDefinition/itemWeight", "valueDecimal": weight}]);
    let coding = |code| json!({"system": "https://trials.test/pain", "code": code});
    let questionnaire = json!({"resourceType": "Questionnaire", "id": "q", "item": [
        {"linkId": "a", "answerOption": [{"valueCoding": coding("mild"), "extension": weighted(2)}]}]});
    let system = json!({"resourceType": "CodeSystem", "url": "https://trials.test/pain", "concept": [
        {"code": "none"}, {"code": "severe", "property": [{"code": "itemWeight", "valueDecimal": 7}]}]});
    let answers = json!([{"valueCoding": coding("mild")}, {"valueCoding": coding("severe")},
                         {"valueCoding": coding("none")}, {"valueString": "x", "extension": weighted(1)}]);
    let mut response = json!({"resourceType": "QuestionnaireResponse", "questionnaire": "#q",
        "contained": [questionnaire, system], "item": [{"linkId": "a", "answer": answers}]});
    assert_gives_on(
        &response.to_string(),
        &[("item.answer.weight()", "2, 7, 1"), ("item.answer.value.weight().sum()", "10")],
    );
    response["questionnaire"] = json!("https://trials.test/absent");
    let weights = Expression::parse("item.answer.weight()").unwrap();
    let error = values_on(&response.to_string(), &weights).unwrap_err();
    assert!(error.to_string().contains("https://trials.test/absent"), "{error}");
}

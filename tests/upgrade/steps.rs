//! Elements that were renamed, changed their type, or were extensions.

use crate::support::*;

#[test]
fn a_related_artifact_becomes_a_relates_to_with_its_most_exact_target() {
    let new = upgraded(
        "r5",
        evidence(json!({
            "citeAsReference": {"display": "Ames 2020"},
            "relatedArtifact": [
                {"type": "cites", "citation": "Ames 2020"},
                {"type": "derived-from", "label": "1", "classifier": [{"text": "trial"}],
                 "document": {"url": "https://example.org/a"}},
            ],
        })),
    );
    assert_eq!(
        new["relatesTo"],
        json!([
            {"type": relationship("cite-as", "Cite As"), "targetReference": {"display": "Ames 2020"}},
            {"type": relationship("cites", "Cites"), "targetMarkdown": "Ames 2020"},
            {"type": relationship("derived-from", "Derived From"),
             "targetAttachment": {"url": "https://example.org/a"},
             "extension": [
                {"url": ebm("relatesto-classifier"), "valueCodeableConcept": {"text": "trial"}},
                {"url": of_r5("RelatedArtifact.label"), "valueString": "1"},
             ]},
        ])
    );
}

#[test]
fn a_variable_role_becomes_a_code_and_the_concept_is_kept() {
    let role = |code| json!({"coding": [{"system": "http://terminology.hl7.org/CodeSystem/variable-role", "code": code}]});
    let kept = |code| json!([{"url": of_r5("Evidence.variableDefinition.variableRole"), "valueCodeableConcept": role(code)}]);
    let stated =
        json!([{"url": ebm("variable-definition-variable-role-code"), "valueCode": "covariate"}]);
    let new = upgraded(
        "r5",
        evidence(json!({"variableDefinition": [
            {"variableRole": role("measuredVariable")},
            {"variableRole": role("subpopulation")},
            {"variableRole": role("exposure"), "extension": stated},
        ]})),
    );
    assert_eq!(
        new["variableDefinition"],
        json!([
            {"variableRole": "outcome", "extension": kept("measuredVariable")},
            {"variableRole": "population", "roleSubtype": role("subpopulation")},
            {"variableRole": "covariate", "extension": kept("exposure")},
        ])
    );
}

#[test]
fn the_guides_extensions_become_elements() {
    let days = json!({"value": 30, "system": "http://unitsofmeasure.org", "code": "d"});
    let characteristic = json!({"code": {"text": "age"}, "valueBoolean": true, "exclude": false, "extension": [
        {"url": ebm("characteristic-description"), "valueMarkdown": "Adults"},
        {"url": ebm("characteristic-instances-quantity"), "valueQuantity": {"value": 3, "comparator": ">="}},
        {"url": ebm("characteristic-determined-by-reference"), "valueReference": {"display": "Scale"}},
        {"url": ebm("characteristic-timing"), "extension": [
            {"url": "contextCode", "valueCodeableConcept": {"text": "enrolment"}},
            {"url": "offset", "valueDuration": days},
        ]},
    ]});
    let new = upgraded(
        "r5",
        group(json!({
            "extension": [{"url": ebm("combination-method"), "valueCode": "any-of"}],
            "modifierExtension": [{"url": core("artifact-status"), "valueCode": "draft"}],
            "characteristic": [characteristic],
        })),
    );
    assert_eq!(
        new,
        group(json!({"combinationMethod": "any-of", "status": "draft", "characteristic": [{
            "code": {"text": "age"}, "valueBoolean": true, "exclude": false, "description": "Adults",
            "instancesRange": {"low": {"value": 3, "system": "http://unitsofmeasure.org", "code": "1"}}, "determiner": {"display": "Scale"},
            "relativeTime": [{"contextCode": {"text": "enrolment"}, "offsetDuration": days}],
        }]}))
    );
}

#[test]
fn an_extension_stays_if_its_element_is_taken() {
    let range =
        json!([{"url": ebm("statistic-model-value-range"), "valueRange": {"low": {"value": 1}}}]);
    let model = |value: &str| json!([{"modelCharacteristic": [{"code": {"text": "alpha"}, value: {"value": 2}, "extension": range}]}]);
    let new = upgraded("r5", evidence(json!({"statistic": model("value")})));
    assert_eq!(new["statistic"], model("valueQuantity"));
}

#[test]
fn a_primitive_takes_its_own_extensions_along() {
    let twin = json!({"extension": [{"url": core("rendering-style"), "valueString": "bold"}]});
    let new = upgraded(
        "r5",
        evidence(json!({
            "citeAsMarkdown": "Ames", "_citeAsMarkdown": twin, "certainty": [{"_rater": twin}],
        })),
    );
    assert_eq!([&new["citeAs"], &new["_citeAs"]], [&json!("Ames"), &twin]);
    assert_eq!(new["certainty"], json!([{"_rater": [twin]}]));
}

#[test]
fn a_handling_becomes_a_concept() {
    let variable = |handling, extension: Option<Value>| {
        let mut variable =
            json!({"resourceType": "EvidenceVariable", "status": "active", "handling": handling});
        variable
            .as_object_mut()
            .unwrap()
            .extend(extension.map(|it| ("extension".into(), json!([it]))));
        upgraded(BALLOT3, variable)
    };
    let system = "http://hl7.org/fhir/variable-handling-example";
    let coding = json!({"system": system, "code": "ordinal", "display": "ordinal variable"});
    assert_eq!(variable("ordinal", None)["handling"], json!({"coding": [coding]}));
    assert_eq!(variable("extension", None)["handling"], json!({"text": "extension"}));
    let detail = json!({"url": ebm("evidence-variable-handling-detail"), "valueCodeableConcept": {"text": "time"}});
    assert_eq!(
        variable("extension", Some(detail)),
        json!({"resourceType": "EvidenceVariable", "status": "active", "handling": {"text": "time"}})
    );
}

#[test]
fn dosages_with_one_number_make_one_step() {
    let dosage = |sequence, text| json!({"sequence": sequence, "text": text});
    let new = upgraded(
        "r5",
        json!({"resourceType": "ActivityDefinition", "status": "active",
        "dosage": [dosage(2, "b"), dosage(1, "a"), dosage(2, "c")]}),
    );
    let steps = new["dosageInstruction"]["step"].as_array().unwrap().iter();
    let texts = |step: &Value| -> String {
        step["component"]
            .as_array()
            .unwrap()
            .iter()
            .map(|it| it["text"].as_str().unwrap())
            .collect()
    };
    assert_eq!(steps.map(texts).collect::<Vec<_>>(), ["a", "bc"]);
}

#[test]
fn a_lone_plain_characteristic_becomes_the_definition() {
    let variable = |characteristic| {
        let old = json!({"resourceType": "EvidenceVariable", "status": "active", "characteristic": characteristic});
        upgraded("r5", old)
    };
    let death = json!({"definitionCodeableConcept": {"text": "death"}});
    assert_eq!(
        variable(json!([death])),
        json!({"resourceType": "EvidenceVariable", "status": "active", "definition": {"concept": {"text": "death"}}})
    );
    let survival = json!({"definitionCodeableConcept": {"text": "death"}, "exclude": true});
    for narrower in [json!([survival]), json!([death, death])] {
        let new = variable(narrower);
        assert_eq!(new.get("definition"), None);
        assert_eq!(new["extension"][0]["url"], of_r5("EvidenceVariable.characteristic"));
    }
}

#[test]
fn an_outcome_measure_with_an_endpoint_gets_an_objective() {
    let endpoint = json!({"reference": "EvidenceVariable/a"});
    let measures = json!([{"name": "Death", "reference": endpoint}, {"name": "Pain"}]);
    let new = upgraded(
        "r5",
        json!({"resourceType": "ResearchStudy", "status": "active", "outcomeMeasure": measures}),
    );
    assert_eq!(
        new["objective"],
        json!([{"outcomeMeasure": [{"name": "Death", "endpoint": endpoint}]}])
    );
    let name = json!([{"url": "name", "valueString": "Pain"}]);
    assert_eq!(
        new["extension"],
        json!([{"url": of_r5("ResearchStudy.outcomeMeasure"), "extension": name}])
    );
}

#[test]
fn whether_a_group_is_in_use_becomes_its_status() {
    for (active, status) in [(true, "active"), (false, "retired")] {
        assert_eq!(
            upgraded("r5", group(json!({"active": active}))),
            group(json!({"status": status}))
        );
    }
}

#[test]
fn an_offset_that_is_a_range_gets_its_own_part() {
    let plan = |part: &str| {
        let offset = json!({"url": part, "valueRange": {"low": {"value": 1}}});
        let timing = json!({"url": ebm("characteristic-timing"), "extension": [offset]});
        json!({"resourceType": "ActivityDefinition", "status": "active", "extension": [timing]})
    };
    assert_eq!(upgraded("r5", plan("offset")), plan("offsetRange"));
}

#[test]
fn a_quotation_moves_onto_a_relates_to() {
    let url = ebm("relates-to-with-quotation");
    let parts = json!([
        {"url": "type", "valueCode": "cites"},
        {"url": "quotation", "valueMarkdown": "It works"},
        {"url": "targetUri", "valueUri": "urn:a:b"},
    ]);
    for name in ["Evidence", "ResearchStudy"] {
        let old = json!({"resourceType": name, "status": "active", "extension": [{"url": url, "extension": parts}]});
        let new = upgraded(BALLOT3, old);
        let relation = &new["relatesTo"][0];
        assert_eq!(
            [&relation["type"]["coding"][0]["code"], &relation["targetUri"]],
            ["cites", "urn:a:b"]
        );
        assert_eq!(relation["extension"], json!([{"url": url, "valueMarkdown": "It works"}]));
    }
}

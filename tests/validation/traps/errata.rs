//! Invariants that are wrong as published: each passes what it should, and still catches a fault.

use crate::support::*;

fn plan_with_action(action: Value) -> Value {
    let goal = |id| json!({"id": id, "description": {"text": "A goal"}});
    plan(json!({
        "goal": [goal("ldl"), goal("risk")],
        "action": [
            {"id": "first", "title": "First"},
            {"linkId": "second", "title": "Second", "action": [action]},
        ],
    }))
}

#[test]
fn pld_3_takes_each_goal_of_an_action_alone() {
    let check = |ids| r5().check(plan_with_action(json!({"goalId": ids})));
    check(["ldl", "risk"]).is_clean();
    check(["ldl", "gone"]).finds("warning pld-3 PlanDefinition").points_at("\"gone\"");
}

#[test]
fn pld_4_takes_each_related_action_alone() {
    let check = |ids: [&str; 2]| {
        let related = ids.map(|id| json!({"targetId": id, "relationship": "after"}));
        r5().check(plan_with_action(json!({"relatedAction": related})))
    };
    check(["first", "second"]).is_clean();
    check(["first", "gone"]).finds("warning pld-4 PlanDefinition").points_at("\"gone\"");
}

#[test]
fn ref_1_allows_no_reference_and_a_bare_hash() {
    for checker in ["r4", "r4b", "r5"].map(release) {
        checker.check(observation(json!({"subject": {"display": "Ann"}}))).is_clean();

        let inner = observation(json!({"id": "inner", "subject": {"reference": "#"}}));
        checker.check(patient(json!({"contained": [inner]}))).is_clean();

        checker
            .check(observation(json!({"subject": {"reference": "#gone"}})))
            .finds("error ref-1 Observation.subject");
    }
}

#[test]
fn dom_3_looks_through_many_descendants() {
    for checker in ["r4", "r4b", "r5", "r6"].map(release) {
        let container = observation(json!({
            "contained": [patient(json!({"id": "ann"}))],
            "identifier": [{"system": "https://a.test"}, {"system": "https://b.test"}],
        }));
        let referring = container.clone().with(json!({"subject": {"reference": "#ann"}}));
        checker.check(referring).of_rule("dom-3").is_clean();
        checker.check(container).of_rule("dom-3").finds("error dom-3 Observation");
    }
}

#[test]
fn bdl_8_allows_an_entry_without_a_full_url() {
    let check = |full_url: Value| {
        let entry = json!({"request": {"method": "GET", "url": "Patient/1"}});
        let entry = entry.with(json!({"fullUrl": full_url}));
        release("r4").check(resource("Bundle", json!({"type": "batch", "entry": [entry]})))
    };
    check(Value::Null).is_clean();
    check(json!("https://a.test/Patient/1/_history/2")).finds("error bdl-8 Bundle.entry[0]");
}

#[test]
fn que_7_means_the_fhir_boolean() {
    let check = |answer: Value| {
        let condition = json!({"question": "a", "operator": "exists"}).with(answer);
        let items = json!([
            {"linkId": "a", "type": "string"},
            {"linkId": "b", "type": "string", "enableWhen": [condition]},
        ]);
        release("r4").check(resource("Questionnaire", json!({"status": "draft", "item": items})))
    };
    check(json!({"answerBoolean": true})).is_clean();
    check(json!({"answerString": "yes"})).finds("error que-7 Questionnaire.item[1].enableWhen[0]");
}

#[test]
fn ras_2_allows_a_prediction_without_a_probability() {
    for checker in ["r4", "r4b", "r5"].map(release) {
        let check = |prediction: Value| {
            checker.check(resource(
                "RiskAssessment",
                json!({"status": "final", "subject": {"display": "Ann"}, "prediction": [prediction]}),
            ))
        };
        check(json!({"rationale": "Age"})).is_clean();
        check(json!({"probabilityDecimal": 100})).is_clean();
        check(json!({"probabilityDecimal": 101})).finds("error ras-2 RiskAssessment.prediction[0]");
    }
}

#[test]
fn eld_11_runs_despite_its_double_quotes_and_on_several_types() {
    let types = json!([{"code": "boolean"}, {"code": "CodeableConcept"}]);
    let element = json!({"id": "value[x]", "type": types, "binding": required(&own("set"))});
    let members = json!({"name": "Coded", "kind": "resource", "abstract": false});
    r5().check(profile("p", "Observation", json!([element])).with(members)).is_clean();
}

#[test]
fn sdf_24_and_sdf_25_measure_the_id() {
    let target = json!({"id": "reason.reference", "type": reference_to(&[core("Condition")])});
    let binding = json!({
        "id": "reason.concept", "type": [{"code": "CodeableConcept"}], "binding": required(&own("set")),
    });
    for (key, child) in [("sdf-24", target), ("sdf-25", binding)] {
        let check = |parent_type| {
            let elements = json!([{}, {"id": "reason", "type": [{"code": parent_type}]}, child]);
            let structure = profile("p", "Task", elements);
            let snapshot = json!({"snapshot": structure["differential"], "differential": null});
            release("r4b").check(structure.with(snapshot)).of_rule(key)
        };
        check("BackboneElement").is_clean();
        check("CodeableReference").finds(&format!("error {key} StructureDefinition.snapshot"));
    }
}

#[test]
fn r4_name_rules_are_anchored_and_need_no_name() {
    let evidence = json!({"exposureBackground": {"display": "Adults"}});
    let variable = json!({"characteristic": [{"definitionCodeableConcept": {"text": "Adult"}}]});
    for (key, type_name, members) in
        [("evi-0", "Evidence", evidence), ("evv-0", "EvidenceVariable", variable)]
    {
        let check = |name: Option<&str>| {
            let members = members.clone().with(json!({"status": "active", "name": name}));
            release("r4").check(resource(type_name, members))
        };
        check(None).is_clean();
        check(Some("Trial_1")).is_clean();
        check(Some("a Trial"))
            .finds(&format!("warning {key} {type_name}"))
            .points_at("\"a Trial\"");
    }
}

#[test]
fn a_correction_reaches_the_copy_in_a_users_profile() {
    let published =
        "%context.repeat(action).where((goalId in %context.goal.id).not()).exists().not()";
    let copy = json!([{"constraint": [invariant("pld-3", "warning", published)]}]);
    constraining("PlanDefinition", copy)
        .check(plan_with_action(json!({"goalId": ["ldl", "risk"]})))
        .is_clean();
}

#[test]
fn vs_1_asks_a_day_only_of_a_date_time() {
    for checker in ["r4", "r4b", "r5"].map(release) {
        let vital_sign = observation(json!({"meta": {"profile": [core("vitalsigns")]}}));
        let check = |when| checker.check(vital_sign.clone().with(when)).of_rule("vs-1");
        check(json!({"effectivePeriod": {"start": "2024"}})).is_clean();
        check(json!({"effectiveDateTime": "2024-03-01"})).is_clean();
        check(json!({"effectiveDateTime": "2024-03"}))
            .finds("error vs-1 Observation.effective.ofType(dateTime)");
    }
}

#[test]
fn md_1_allows_a_focus_without_a_maximum() {
    let check = |max: Value| {
        let focus = json!({"code": "Patient", "min": 0}).with(json!({"max": max}));
        r5().check(resource("MessageDefinition", json!({"focus": [focus]}))).of_rule("md-1")
    };
    for max in [Value::Null, json!("*"), json!("2")] {
        check(max).is_clean();
    }
    for max in ["0", "many"] {
        check(json!(max)).finds("error md-1 MessageDefinition.focus[0]");
    }
}

#[test]
fn bdl_14_looks_at_each_entry_of_a_history() {
    let history = resource("Bundle", json!({"type": "history"}));
    r5().check(&history).is_clean();
    let entries =
        ["DELETE", "PATCH"].map(|it| json!({"request": {"method": it, "url": "Patient/1"}}));
    r5().check(history.with(json!({"entry": entries})))
        .of_rule("bdl-14")
        .finds("error bdl-14 Bundle")
        .points_at("\"PATCH\"");
}

#[test]
fn each_slip_of_the_pen_is_corrected() {
    let question = |members| {
        let item = json!({"linkId": "1", "type": "string"}).with(members);
        resource("Questionnaire", json!({"item": [item]}))
    };
    let choice = |constraint| {
        question(json!({"type": "coding", "maxLength": 9, "answerConstraint": constraint}))
    };
    let enabled = |count| question(json!({"enableWhen": vec![json!({"question": "0"}); count]}));
    let cancelled = |status| {
        resource("Appointment", json!({"status": status, "cancelationReason": {"text": "Ill"}}))
    };
    let nested = |code| {
        resource("CodeSystem", json!({"concept": [{"code": "a", "concept": [{"code": code}]}]}))
    };
    let operation = |of_type| {
        let parameter = json!({"type": of_type, "targetProfile": [own("target")]});
        resource("OperationDefinition", json!({"parameter": [parameter]}))
    };
    let warned = |severity| {
        let issues = json!({"issue": [{"severity": "warning"}, {"severity": severity}]});
        resource("Bundle", json!({"issues": resource("OperationOutcome", issues)}))
    };
    let range = |high| observation(json!({"valueRange": {"low": {"value": 5}, "high": high}}));
    for (version, key, passing, failing) in [
        ("r5", "que-10", choice("optionsOrString"), choice("optionsOnly")),
        ("r4", "que-12", enabled(1), enabled(2)),
        ("r4", "app-4", cancelled("noshow"), cancelled("booked")),
        ("r5", "csd-1", nested("b"), nested("a")),
        ("r4", "opd-3", operation("Patient"), operation("string")),
        ("r5", "opd-3", operation("Resource"), operation("string")),
        ("r5", "bdl-16", warned("information"), warned("error")),
        ("r4", "rng-2", range(json!({"_value": absent()})), range(json!({"value": 1}))),
        ("r5", "rng-2", range(json!({"_value": absent()})), range(json!({"value": 1}))),
    ] {
        let count = |file| release(version).check(file).of_rule(key).findings().len();
        assert_eq!([count(passing), count(failing)], [0, 1], "{version} {key}");
    }
}

#[test]
fn dgr_1_takes_each_observation_alone() {
    let check = |results: &[&str]| {
        let references =
            |ids: &[&str]| ids.iter().map(|id| json!({"reference": id})).collect::<Value>();
        let section = json!({"entry": references(&["#a", "#b"])});
        let contained = [
            resource("Composition", json!({"id": "c", "section": [section]})),
            observation(json!({"id": "a"})),
            observation(json!({"id": "b"})),
        ];
        let report = json!({"contained": contained, "composition": {"reference": "#c"}, "result": references(results)});
        r5().check(resource("DiagnosticReport", report)).of_rule("dgr-1")
    };
    check(&["#a", "#b"]).is_clean();
    check(&["#a"]).finds("error dgr-1 DiagnosticReport");
}

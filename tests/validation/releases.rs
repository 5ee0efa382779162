//! Which release a file is read as, and what is said when another fits better.

use ebm_validate::{Applicability, Builder, Validator};

use crate::support::*;

const BALLOT2: &str = "6.0.0-ballot2";
const ENTRY_URL: &str = "urn:uuid:3f0c2f0e-7b1d-4c55-9a57-0d6f2b8e4a11";
const R6: &str = "6.0.0-ballot3";
const BALLOT5: &str = "6.0.0-ballot5";

fn r6_evidence() -> Value {
    evidence(json!({"variableDefinition": [{"variableRole": "population"}]}))
}

#[test]
fn a_file_is_read_as_the_first_release_that_it_fits() {
    let relation = json!({"code": "replaces", "targetIdentifier": {"value": "1"}});
    let subject = json!({"note": [{"text": "Adults"}]});
    for (file, version) in [
        (patient(json!({})), "5.0.0"),
        (evidence(json!({})), "5.0.0"),
        (r6_evidence(), R6),
        (
            resource(
                "EvidenceReport",
                json!({"status": "draft", "subject": subject, "relatesTo": [relation]}),
            ),
            "4.3.0",
        ),
        (
            resource(
                "Evidence",
                json!({"status": "draft", "exposureBackground": {"display": "Adults"}}),
            ),
            "4.0.1",
        ),
    ] {
        detecting().check(file).is_clean().is_read_as(version);
    }
}

#[test]
fn the_release_with_the_fewest_mismatches_wins() {
    detecting()
        .check(r6_evidence().with(json!({"titel": "Falls"})))
        .finds("error unknown-element Evidence.titel")
        .is_read_as(R6);
}

#[test]
fn numbers_in_quotes_do_not_favour_a_release_that_lacks_their_element() {
    let statistics = vec![json!({"numberOfEvents": "12"}); 5];
    detecting().check(evidence(json!({"statistic": statistics}))).is_read_as("5.0.0");
}

#[test]
fn a_repeated_slip_does_not_favour_a_release_that_lacks_its_element() {
    let kind = json!({"coding": [coding(LOCAL, "a")], "text": "A statistic"});
    let statistic = json!({"statisticType": kind, "quantity": quantity(1, "1"), "samplesize": {}});
    detecting().check(evidence(json!({"statistic": vec![statistic; 8]}))).is_read_as("5.0.0");
}

#[test]
fn an_extension_of_another_edition_is_placed() {
    let url = "http://hl7.org/fhir/uv/ebm/StructureDefinition/artifact-publication-status";
    r5().check(patient(json!({"extension": [{"url": url, "valueString": "a"}]})))
        .finds("warning extension Patient.extension[0]")
        .says(R6);
}

#[test]
fn other_errors_do_not_steer_the_choice_but_a_tie_is_named() {
    detecting()
        .check(resource("Group", json!({"type": "person"})))
        .finds_all(&["error cardinality Group", "info release Group"])
        .is_read_as("5.0.0")
        .says("it also fits 6.0.0-ballot5, where it has no errors");
}

#[test]
fn a_profile_is_taken_in_the_edition_of_the_release() {
    built_in("single-study-evidence")
        .check(r6_evidence())
        .finds("error cardinality Evidence")
        .is_read_as(R6)
        .says("synthesisType is missing");
}

#[test]
fn a_profile_that_one_release_has_decides() {
    let variable = resource("EvidenceVariable", json!({"status": "active"}));
    built_in("ParticipantFlowEvidenceVariable").check(variable).is_read_as(R6);
}

#[test]
fn a_versioned_profile_url_decides() {
    let declaring =
        |version| patient(json!({"meta": {"profile": [core(&format!("Patient|{version}"))]}}));
    for version in ["4.0.1", "4.3.0", "5.0.0"] {
        detecting().check(declaring(version)).is_clean().is_read_as(version);
    }
}

#[test]
fn a_pinned_release_names_the_one_that_has_an_unknown_element() {
    r5().check(evidence(json!({"exposureBackground": {"display": "Adults"}})))
        .finds("error unknown-element Evidence.exposureBackground")
        .says("4.0.1");
    r5().check(r6_evidence()).says(R6);
}

#[test]
fn an_unknown_release_is_refused() {
    let error = pinned("r3").build().unwrap_err().to_string();
    assert!(error.contains("r3") && error.contains("r4b") && !error.contains("fetch"), "{error}");
    let error = pinned("4.5.0").build().unwrap_err().to_string();
    assert!(error.contains("fetch hl7.fhir.r5.core#4.5.0"), "{error}");
}

fn ballot5_evidence() -> Value {
    r6_evidence().with(json!({"relatesTo": [{"type": {"text": "cites"}, "targetUri": own("a")}]}))
}

#[test]
fn ballot5_is_built_in_under_both_its_names_and_r6_stays_ballot3() {
    detecting().check(ballot5_evidence()).is_clean().is_read_as(BALLOT5);
    for (name, version) in
        [("r6-ballot5", BALLOT5), (BALLOT5, BALLOT5), ("r6", R6), ("r6-ballot3", R6)]
    {
        release(name).check(r6_evidence()).is_clean().is_read_as(version);
    }
}

#[test]
fn what_a_file_lacks_does_not_steer_the_choice() {
    let outcome = detecting().check(evidence(json!({"status": null})));
    outcome.is_read_as("5.0.0").says("status is missing");
}

#[test]
fn an_extension_that_only_r6_knows_decides_wherever_it_is() {
    let url = "http://hl7.org/fhir/uv/ebm/StructureDefinition/artifact-publication-status";
    let extension = json!([{"url": url, "valueCodeableConcept": {"text": "Active"}}]);
    let list = resource("List", json!({"id": "a", "status": "current", "mode": "working"}));
    let marked = list.clone().with(json!({"extension": extension}));
    let holder =
        list.with(json!({"contained": [marked], "entry": [{"item": {"reference": "#a"}}]}));
    let entry = ("http://trials.test/List/a", marked.clone());
    for file in [marked, holder, bundle("collection", &[entry])] {
        detecting().check(file).is_read_as(R6);
    }
}

#[test]
fn a_code_that_only_r6_knows_decides() {
    let group = resource("Group", json!({"type": "person", "membership": "conceptual"}));
    detecting().check(group).is_clean().is_read_as(R6);
}

#[test]
fn a_hint_reads_the_right_way_round() {
    r5().check(r6_evidence()).says("as it stands, it is only right in FHIR 6.0.0-ballot3");
}

#[test]
fn no_hint_sends_the_user_to_fetch_a_key_that_no_release_has() {
    let outcome = detecting().check(ballot5_evidence().with(json!({"sponsorship": "none"})));
    assert!(!outcome.to_string().contains("fetch"), "{outcome}");
}

#[test]
fn the_marker_of_an_additional_resource_must_name_its_definition() {
    let record = |marker: Value| {
        resource("PublicationRecord", json!({"status": "active", "resourceDefinition": marker}))
    };
    let own_url = "http://hl7.org/fhir/StructureDefinition/PublicationRecord|1.0.0-snapshot";
    detecting().check(record(own_url.into())).is_clean().is_read_as(BALLOT5);
    assert!(!detecting().check(record(core("Patient").into())).report.is_valid());
    let xml = format!(
        r#"<PublicationRecord xmlns="http://hl7.org/fhir" resourceDefinition="{own_url}"><status value="active"/></PublicationRecord>"#
    );
    detecting().check(xml).is_clean();
}

#[test]
fn a_code_that_a_later_release_merely_tolerates_moves_a_file_only_between_ballots() {
    let expression = json!({"language": "search syntax", "expression": "falls AND elderly"});
    let characteristic =
        json!({"code": {"text": "Search"}, "valueExpression": expression, "exclude": false});
    let group = json!({"membership": "conceptual", "characteristic": [characteristic]});
    detecting()
        .check(resource("Group", group))
        .finds("warning binding Group.characteristic[0].value.ofType(Expression).language")
        .is_read_as(BALLOT5);

    let condition = json!({"kind": "start", "expression": expression});
    let outcome =
        detecting().check(plan(json!({"action": [{"title": "A", "condition": [condition]}]})));
    assert!(!outcome.is_read_as("5.0.0").report.is_valid());
}

#[test]
fn a_key_that_one_release_has_tells_it_despite_a_slip() {
    for sample in [json!({"numberAnalyzed": "12"}), json!({"numberanalyzed": 12})] {
        let file = r6_evidence().with(json!({"statistic": [{"sampleSize": sample}]}));
        detecting().check(file).is_read_as(BALLOT5);
    }
}

#[test]
fn a_type_that_is_no_string_is_named_as_such() {
    for name in [json!(["Patient"]), json!(1)] {
        detecting().check(json!({"resourceType": name})).says("resourceType must be a string");
    }
}

#[test]
fn a_slip_in_a_declared_profile_gets_its_near_match() {
    let url = "http://hl7.org/fhir/uv/ebm/StructureDefinition/single-study-eviden";
    r5().check(evidence(json!({"meta": {"profile": [format!("{url}se")]}})))
        .says(&format!("did you mean \"{url}ce\"?"));
}

fn guide_profile(id: &str) -> Value {
    json!({"profile": [format!("http://hl7.org/fhir/uv/ebm/StructureDefinition/{id}")]})
}

/// It has R5's related artifacts, and R6's code for a role.
fn ballot2_evidence() -> Value {
    r6_evidence().with(json!({"relatedArtifact": [{"type": "cites", "display": "A paper"}]}))
}

/// The guide on ballot2 fixes its `handling` as "dichotomous", and that on ballot3 as "boolean".
fn flow_variable(handling: &str) -> Value {
    let members = json!({
        "meta": guide_profile("participant-flow-evidence-variable"),
        "status": "active",
        "definition": {"concept": {"text": "Completed the trial"}},
        "handling": handling,
    });
    resource("EvidenceVariable", members)
}

#[test]
fn ballot2_is_detected_and_can_be_pinned_under_both_its_names() {
    detecting().check(ballot2_evidence()).is_clean().is_read_as(BALLOT2);
    for name in ["r6-ballot2", BALLOT2] {
        release(name).check(r6_evidence()).is_clean().is_read_as(BALLOT2);
    }
}

#[test]
fn ballot1_is_checked_as_ballot2_with_one_note_for_other_types_than_evidence_variable() {
    let ballot1 = release("6.0.0-ballot1");
    let variable = resource("EvidenceVariable", json!({"status": "active"}));
    ballot1.check(&variable).is_clean().is_read_as("6.0.0-ballot1");
    ballot1.check(ballot2_evidence()).finds("warning not-checked Evidence").says(BALLOT2);
    let entries = [(ENTRY_URL, ballot2_evidence())];
    release("r6-ballot1").check(bundle("collection", &entries)).finds("warning not-checked Bundle");
    ballot1
        .check(variable.with(json!({"characteristic": [{"description": "Adults"}]})))
        .finds("error unknown-element EvidenceVariable.characteristic");
}

#[test]
fn ballot3_has_the_targets_and_value_sets_of_its_neighbours() {
    let defined_by = |target: &str| {
        let definition = json!({"reference": {"reference": target}});
        resource("EvidenceVariable", json!({"status": "active", "definition": definition}))
    };
    release(R6).check(defined_by("Group/1")).is_clean();
    assert!(!release(R6).check(defined_by("Patient/1")).report.is_valid());

    let lasting = |unit: &str| release(R6).check(carrying("Duration", quantity(1, unit))).report;
    assert!(lasting("wk").is_valid());
    assert!(
        lasting("kg").issues.iter().any(|it| it.rule == "binding" && it.message.contains("time"))
    );
}

#[test]
fn a_release_that_lacks_a_nested_type_loses_however_many_slips_the_resource_holds() {
    let citation = resource("Citation", json!({"status": "active", "titel": "A", "nmae": "B"}));
    let urls = ["1", "2", "3"].map(|id| format!("http://trials.test/Citation/{id}"));
    let entries = urls.each_ref().map(|url| (url.as_str(), citation.clone()));
    let inner = bundle("collection", &entries);
    let outer = bundle("collection", &[("http://trials.test/Bundle/1", inner.clone())]);
    for file in [inner, outer] {
        let outcome = detecting().check(file).of_rule("unknown-element");
        assert_eq!(outcome.is_read_as("5.0.0").findings().len(), 6);
    }
    let slips = r#"<titel value="A"/><nmae value="B"/><status value="active"/>"#;
    let xml = format!(
        r#"<Basic xmlns="http://hl7.org/fhir"><contained><Citation>{slips}</Citation></contained></Basic>"#
    );
    detecting().check(xml).is_read_as("5.0.0");
}

#[test]
fn a_value_that_one_edition_of_a_profile_fixes_tells_the_edition() {
    detecting().check(flow_variable("dichotomous")).is_clean().is_read_as(BALLOT2);
    detecting().check(flow_variable("boolean")).is_clean().is_read_as(R6);
    let entry = (ENTRY_URL, flow_variable("dichotomous"));
    detecting().check(bundle("collection", &[entry])).is_clean().is_read_as(BALLOT2);

    let undeclared = flow_variable("dichotomous").with(json!({"meta": null}));
    built_in("participant-flow-evidence-variable").check(undeclared).is_read_as(BALLOT2);
}

#[test]
fn a_value_that_no_edition_fixes_does_not_steer_the_choice() {
    detecting()
        .check(flow_variable("ordinal"))
        .finds("error pattern EvidenceVariable.handling")
        .is_read_as(R6);
}

#[test]
fn the_note_on_a_tie_names_each_release_in_which_the_file_is_valid() {
    let group = resource("Group", json!({"membership": "definitional", "title": "Adults"}));
    let instances = json!({"low": {"value": 1.5}});
    let criterion = json!({"code": {"text": "Falls"}, "valueBoolean": true, "exclude": false, "instancesRange": instances});
    let group = group.with(json!({"type": "person", "characteristic": [criterion]}));
    detecting().check(&group).is_read_as(R6).says("6.0.0-ballot2, where it has no errors");

    let validator = Validator::builder().build().unwrap();
    let reports = validator.validate_together([("a.json", group.to_string())]);
    assert!(reports[0].issues.iter().any(|it| it.rule == "release"), "{reports:#?}");
}

fn fixed(builder: Builder, file: &Value) -> Option<Value> {
    let fixed = builder.build().unwrap().fix("a.json", &file.to_string(), Applicability::Unsafe)?;
    Some(serde_json::from_str(&fixed.text).unwrap())
}

#[test]
fn no_fix_leaves_a_valid_file_valid_in_neither_release() {
    // Ballot5 wants an array here, and has no related artifacts at all.
    let valid_in_r5 = evidence(json!({"synthesisType": {"text": "None"}}));
    let related = json!({"relatedArtifact": [{"type": "cites", "display": "A paper"}]});
    let file = valid_in_r5.with(related);
    r5().check(&file).is_clean();
    assert_eq!(fixed(pinned(BALLOT5), &file), None);
}

#[test]
fn a_fix_may_make_a_file_valid_in_the_pinned_release_at_the_cost_of_another() {
    let with_type = |kind: Value| r6_evidence().with(json!({"synthesisType": kind}));
    let file = with_type(json!({"text": "None"}));
    release(BALLOT2).check(&file).is_clean();
    assert_eq!(fixed(pinned(R6), &file), Some(with_type(json!([{"text": "None"}]))));
    assert_eq!(fixed(Validator::builder(), &file), None);
}

#[test]
fn a_fix_is_not_safe_if_it_is_wrong_in_a_release_that_the_file_fits_as_well() {
    // One rater is right in ballot2, and a list of types in ballot3: the file is one slip from each.
    let members = json!({"synthesisType": [{"text": "None"}], "certainty": [{"rater": "Ada"}]});
    let file = r6_evidence().with(members).with(json!({"experimental": "true"}));
    let outcome = detecting().check(file);
    let applicability = |element: &str| {
        let issue = outcome.report.issues.iter().find(|it| it.path.ends_with(element)).unwrap();
        issue.fix().unwrap().applicability
    };
    assert_eq!(applicability("experimental"), Applicability::Safe);
    assert_eq!(applicability("rater"), Applicability::Unsafe);
}

#[test]
fn a_root_whose_keys_leave_one_type_is_validated_as_that_type_and_gets_it() {
    let entry = json!({"fullUrl": ENTRY_URL, "resource": patient(json!({"active": 1}))});
    let untyped = json!({"id": "export", "url": "http://trials.test", "type": "collection", "entry": [entry]});
    let outcome = detecting().check(&untyped);
    outcome.finds_all(&[
        "error type",
        "error unknown-element Bundle.url",
        "error type Bundle.entry[0].resource.active",
    ]);
    assert_eq!(outcome.report.resource_type.as_deref(), Some("Bundle"));

    let validator = Validator::builder().build().unwrap();
    let text = "{\n  \"gender\": \"female\",\n  \"birthDate\": \"1980\",\n  \"multipleBirthInteger\": 2\n}";
    let fixed = validator.fix("a.json", text, Applicability::Safe).unwrap().text;
    assert_eq!(fixed, text.replacen("{\n", "{\n  \"resourceType\": \"Patient\",\n", 1));
}

#[test]
fn a_root_whose_keys_fit_several_types_gets_no_safe_fix() {
    let text = json!({"status": "active", "subject": {"reference": "Patient/1"}}).to_string();
    let validator = Validator::builder().build().unwrap();
    assert_eq!(validator.validate("a.json", text.as_str()).resource_type, None);
    assert!(validator.fix("a.json", &text, Applicability::Safe).is_none());
}

#[test]
fn a_resource_that_was_encoded_twice_is_named_and_can_be_unpacked() {
    let once = patient(json!({"active": true}));
    let twice = Value::from(once.to_string());
    let xml = Value::from(r#"<Patient xmlns="http://hl7.org/fhir"/>"#);
    for file in [&twice, &Value::from(twice.to_string()), &xml] {
        detecting().check(file).finds("error type").says("JSON-encoded twice");
    }
    assert_eq!(fixed(Validator::builder(), &twice), Some(once));
}

#[test]
fn each_ballot_can_judge_a_reason_for_absent_data() {
    let absent_for = |reason: &str| {
        let extension = json!({"url": core("data-absent-reason"), "valueCode": reason});
        patient(json!({"_active": {"extension": [extension]}}))
    };
    for ballot in [BALLOT2, R6, BALLOT5] {
        release(ballot).check(absent_for("unknown")).is_clean();
        assert!(!release(ballot).check(absent_for("forgotten")).report.is_valid(), "{ballot}");
    }
}

#[test]
fn a_later_code_of_sevco_passes_if_the_guides_examples_use_it() {
    let with_type = |code: &str| {
        let kind = json!({"coding": [coding("https://fevir.net/sevco", code)]});
        r6_evidence().with(json!({"statistic": [{"statisticType": kind}]}))
    };
    release(BALLOT5).check(with_type("STATO:0000607")).is_clean();
    release(BALLOT5)
        .check(with_type("STATO:9999999"))
        .finds("info not-checked Evidence.statistic[0].statisticType.coding[0].code");
}

//! Which release a file is read as, and what is said when another fits better.

use crate::support::*;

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
fn the_release_with_the_fewest_misfits_wins() {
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
        .says("--fhir-version r6");
}

#[test]
fn other_errors_do_not_steer_the_choice_but_a_tie_is_named() {
    detecting()
        .check(resource("Group", json!({"type": "person"})))
        .finds_all(&["error cardinality Group", "info release Group"])
        .is_read_as("5.0.0")
        .says("--fhir-version r6");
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
        .says("--fhir-version r4");
    r5().check(r6_evidence()).says("--fhir-version r6");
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
    detecting().check(resource("Group", group)).is_clean().is_read_as(BALLOT5);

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

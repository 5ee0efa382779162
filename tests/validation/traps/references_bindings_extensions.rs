//! Versions, reference resolution, required bindings, and where an extension may stand.

use crate::support::*;

fn declaring(url: &str) -> Value {
    json!({"meta": {"profile": [url]}})
}

#[test]
fn a_versioned_url_picks_that_version() {
    let edition = |file, version, element| {
        profile("main", "Patient", json!([{"id": element, "min": 1}]))
            .with(json!({"id": file, "version": version}))
    };
    let checker = knowing(&[edition("old", "1.0.0", "name"), edition("new", "2.0.0", "gender")]);
    let check = |version| checker.check(patient(declaring(&format!("{}|{version}", own("main")))));
    check("1.0.0").finds("error cardinality Patient").says("name is missing");
    check("2.0.0").finds("error cardinality Patient").says("gender is missing");
    check("3.0.0").finds("warning profile Patient.meta.profile[0]").says("is loaded");
}

#[test]
fn a_versioned_url_resolves_for_a_core_profile() {
    let members = json!({"type": "person", "membership": "definitional"});
    let group = |version| {
        resource("Group", declaring(&format!("{}|{version}", core("actualgroup"))))
            .with(members.clone())
    };
    r5().check(group("5.0.0")).finds("error fixed Group.membership");
    r5().check(group("9.9.9")).finds("warning profile Group.meta.profile[0]");
}

#[test]
fn a_version_that_stands_in_for_another_is_reported() {
    let types = json!([{"code": "HumanName", "profile": [format!("{}|1.0.0", own("name"))]}]);
    let main = profile("main", "Patient", json!([{"id": "name", "type": types}]));
    let name = profile("name", "HumanName", json!([{"id": "family", "min": 1}]));
    applying(&[main, name.with(json!({"version": "2.0.0"}))])
        .check(patient(json!({"name": [{"text": "Ann"}]})))
        .finds_all(&["info profile Patient", "error cardinality Patient.name[0]"])
        .says("version 1.0.0 of name is not loaded; 2.0.0 was used");
}

#[test]
fn the_guides_pinned_extensions_resolve_to_the_built_in_pack() {
    let checker = Checker::new(pinned("r6").profile("outcome-importance"));
    let kind = coding("https://fevir.net/resources/CodeSystem/179423", "relative-importance")
        .with(json!({"display": "Relative Importance"}));
    let check = |value: Value| {
        let extension = json!({"url": core("artifact-author")}).with(value);
        checker.check(resource(
            "ArtifactAssessment",
            json!({
                "extension": [extension],
                "artifactReference": {"display": "Mortality"},
                "content": [{"type": {"coding": [kind]}, "summary": "Critical"}],
            }),
        ))
    };
    check(json!({"valueContactDetail": {"name": "Ann"}})).is_clean();
    check(json!({"valueString": "Ann"}))
        .finds("error type ArtifactAssessment.extension[0].value.ofType(string)");
}

/// Observations whose subject is a Patient with a name, or one with a gender.
fn subject_is_named_or_gendered() -> Checker {
    let targets = reference_to(&[own("named"), own("gendered")]);
    applying(&[
        profile("main", "Observation", json!([{"id": "subject", "type": targets}])),
        profile("named", "Patient", json!([{"id": "name", "min": 1}])),
        profile("gendered", "Patient", json!([{"id": "gender", "min": 1}])),
    ])
}

#[test]
fn a_relative_reference_resolves_against_a_restful_full_url_only() {
    let checker = subject_is_named_or_gendered();
    // The Patient fits neither profile, so an error shows that it was found.
    let check_from = |full_url| {
        let referrer = observation(json!({"id": "1", "subject": {"reference": "Patient/1"}}));
        let target = ("https://a.test/fhir/Patient/1", patient(json!({"id": "1"})));
        checker.check(bundle("collection", &[(full_url, referrer), target]))
    };
    check_from("https://a.test/fhir/Observation/1")
        .finds("error reference Bundle.entry[0].resource.subject");
    check_from("https://b.test/fhir/Observation/1").is_clean();
    check_from("urn:uuid:0c3151bd-1cbf-4d64-b04d-cd9187a4c6e0").is_clean();
}

#[test]
fn any_one_target_profile_is_enough() {
    let checker = subject_is_named_or_gendered();
    let check = |members: Value| {
        let target = patient(json!({"id": "p"})).with(members);
        checker.check(observation(json!({"contained": [target], "subject": {"reference": "#p"}})))
    };
    check(json!({"name": [{"text": "Ann"}]})).is_clean();
    check(json!({"gender": "other"})).is_clean();
    check(json!({})).finds("error reference Observation.subject").says("named or gendered");
}

#[test]
fn a_cycle_of_references_ends_and_hides_no_fault() {
    let elements = json!([
        {"id": "gender", "min": 1},
        {"id": "link.other", "type": reference_to(&[own("main")])},
    ]);
    let checker = constraining("Patient", elements);
    let linked = |id, other: &str| {
        let link = json!({"type": "seealso", "other": {"reference": format!("Patient/{other}")}});
        patient(json!({"id": id, "gender": "other", "link": [link]}))
    };
    let check = |first: Value| {
        let second = ("https://a.test/Patient/b", linked("b", "a"));
        checker.check(bundle("collection", &[("https://a.test/Patient/a", first), second]))
    };
    check(linked("a", "b")).is_clean();
    check(linked("a", "b").with(json!({"gender": null})))
        .of_rule("cardinality")
        .finds("error cardinality Bundle.entry[0].resource");
}

const GENDERS: &str = "http://hl7.org/fhir/ValueSet/administrative-gender";
const GENDER: &str = "http://hl7.org/fhir/administrative-gender";

#[test]
fn a_required_binding_needs_one_whole_coding() {
    let checker =
        constraining("Observation", json!([{"id": "code", "binding": required(GENDERS)}]));
    let check = |code: Value| checker.check(observation(json!({"code": code})));
    check(json!({"coding": [coding(LOCAL, "f"), coding(GENDER, "female")]})).is_clean();
    for code in [json!({"text": "female"}), concept(&["female"])] {
        check(code).finds("error binding Observation.code");
    }
    check(json!({"coding": [{"code": "female"}]}))
        .finds("error binding Observation.code")
        .says(GENDER);
}

#[test]
fn a_codeable_reference_with_only_a_reference_has_nothing_to_bind() {
    let checker =
        constraining("Procedure", json!([{"id": "reason", "binding": required(GENDERS)}]));
    let check = |reason: Value| {
        let members =
            json!({"status": "completed", "subject": {"display": "Ann"}, "reason": [reason]});
        checker.check(resource("Procedure", members))
    };
    check(json!({"reference": {"reference": "Condition/1"}})).is_clean();
    check(json!({"concept": concept(&["x"])})).finds("error binding Procedure.reason[0].concept");
}

#[test]
fn a_stub_or_a_growing_snapshot_leaves_a_code_not_checked() {
    let fevir = "https://fevir.net/resources/CodeSystem/179423";
    for (system, code) in [(SNOMED, "22298006"), ("http://loinc.org", "2093-3"), (fevir, "novel")] {
        let coded = observation(json!({"code": {"coding": [coding(system, code)]}}));
        let mut expected = Vec::new();
        if system == fevir {
            expected.push("info not-checked Observation.code.coding[0].code");
        }
        r5().check(&coded).finds_all(&expected);

        expected.push("info not-checked Observation.code");
        let whole_system = json!({"compose": {"include": [{"system": system}]}});
        applying(&[
            profile(
                "main",
                "Observation",
                json!([{"id": "code", "binding": required(&own("set"))}]),
            ),
            definition("ValueSet", "set").with(whole_system),
        ])
        .check(&coded)
        .finds_all(&expected)
        .says(system);
    }
}

#[test]
fn an_extension_outside_its_context_is_an_error() {
    let birth_time = json!({
        "extension": [{"url": core("patient-birthTime"), "valueDateTime": "2024-03-01T10:00:00Z"}],
    });
    r5().check(patient(json!({"birthDate": "2024-03-01", "_birthDate": birth_time}))).is_clean();
    r5().check(patient(birth_time))
        .finds("error extension Patient.extension[0]")
        .says("Patient.birthDate");
}

#[test]
fn only_a_modifier_stands_among_the_modifiers() {
    let ordinary = json!({"url": core("patient-interpreterRequired"), "valueBoolean": true});
    r5().check(patient(json!({"extension": [ordinary]}))).is_clean();
    r5().check(patient(json!({"modifierExtension": [ordinary]})))
        .finds("error extension Patient.modifierExtension[0]");

    let modifier = json!({"url": core("artifact-status"), "valueCode": "draft"});
    r5().check(resource("Medication", json!({"modifierExtension": [modifier]}))).is_clean();
    r5().check(resource("Medication", json!({"extension": [modifier]})))
        .finds("error extension Medication.extension[0]");
}

#[test]
fn an_unknown_extension_is_an_error_only_as_a_modifier() {
    let unknown = json!([{"url": own("unknown"), "valueBoolean": true}]);
    r5().check(patient(json!({"extension": unknown, "modifierExtension": unknown}))).finds_all(&[
        "warning extension Patient.extension[0]",
        "error extension Patient.modifierExtension[0]",
    ]);
}

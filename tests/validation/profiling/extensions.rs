//! What an extension's definition says of its use, and extensions that have no definition at hand.

use crate::support::*;

fn with_string(url: &str) -> Value {
    json!({"url": url, "valueString": "x"})
}

#[test]
fn the_maximum_on_the_root_holds_for_each_element() {
    let elements = json!([{"max": "1"}, {"id": "url", "fixedUri": own("once")}]);
    let checker = knowing(&[profile("once", "Extension", elements)]);
    let once = with_string(&own("once"));
    let name = json!({"extension": [once], "text": "Ada"});
    checker.check(patient(json!({"extension": [once], "name": [name, name]}))).is_clean();
    checker
        .check(patient(json!({"extension": [{}, once, once]})))
        .of_rule("cardinality")
        .finds("error cardinality Patient")
        .says("at most 1");
}

#[test]
fn a_context_that_cannot_be_read_is_not_checked() {
    knowing(&[string_extension("remark", "fhirpath", "Patient.name.where(")])
        .check(patient(json!({"extension": [with_string(&own("remark"))]})))
        .finds("warning not-checked Patient.extension[0]");
}

#[test]
fn a_context_is_evaluated_for_each_resource() {
    let checker = knowing(&[string_extension("remark", "fhirpath", "Patient.name.first()")]);
    let name = json!({"extension": [with_string(&own("remark"))], "text": "Ada"});
    let entries = [
        ("https://a.test/Patient/1", patient(json!({"id": "1", "name": [name]}))),
        ("https://a.test/Patient/2", patient(json!({"id": "2", "name": [name, name]}))),
    ];
    checker
        .check(bundle("collection", &entries))
        .finds("error extension Bundle.entry[1].resource.name[1].extension[0]");
}

#[test]
fn a_url_of_any_length_is_only_unknown() {
    let url = core("data-absent-reason") + &"#a".repeat(60_000);
    r5().check(patient(json!({"extension": [with_string(&url)]})))
        .finds("warning extension Patient.extension[0]");
}

#[test]
fn the_publishers_extensions_are_noted_once() {
    let of_tools = |id| with_string(&format!("http://hl7.org/fhir/tools/StructureDefinition/{id}"));
    r5().check(patient(json!({"extension": [of_tools("a"), of_tools("b")]})))
        .finds("info not-checked Patient")
        .says("hl7.fhir.uv.tools");
    r5().check(patient(json!({"modifierExtension": [of_tools("a")]})))
        .finds("error extension Patient.modifierExtension[0]");
}

#[test]
fn in_r4_an_extension_may_be_where_the_pack_allows_it() {
    let expectation = json!({"url": core("capabilitystatement-expectation"), "valueCode": "SHALL"});
    let statement = json!({"format": ["json"], "_format": [{"extension": [expectation]}]});
    let r4 = release("r4");
    r4.check(resource("CapabilityStatement", statement)).of_rule("extension").is_clean();
    r4.check(patient(json!({"extension": [expectation]})))
        .finds("error extension Patient.extension[0]");
}

#[test]
fn a_pack_that_stands_in_for_another_only_warns() {
    let dependencies = json!({"hl7.fhir.uv.extensions.r4": "5.2.0"});
    let manifest =
        json!({"name": "guide", "fhirVersions": ["4.0.1"], "dependencies": dependencies});
    let misplaced = json!({"url": core("artifact-description"), "valueBoolean": true});
    Checker::with_files(pinned("r4"), [("package.json", manifest.to_string())])
        .check(patient(json!({"extension": [misplaced]})))
        .finds_all(&[
            "warning extension Patient.extension[0]",
            "warning type Patient.extension[0].value.ofType(boolean)",
        ])
        .says("stands in for hl7.fhir.uv.extensions.r4#5.2.0");
}

#[test]
fn a_place_that_only_the_errata_allow_is_an_error_to_hl7() {
    let described = json!({"url": core("artifact-description"), "valueMarkdown": "x"});
    let list = json!({"status": "current", "mode": "working", "extension": [described]});
    let list = resource("List", list);
    r5().check(&list).is_clean();
    Checker::new(pinned("r5").hl7_severities(true))
        .check(&list)
        .finds("error extension List.extension[0]");
}

#[test]
fn an_unknown_extension_is_told_from_a_misspelt_and_a_misplaced_one() {
    let id_of = |type_name, url: &str| {
        let outcome = r5().check(resource(type_name, json!({"extension": [with_string(url)]})));
        outcome.report.issues[0].id.clone()
    };
    assert_eq!(id_of("Patient", &own("maiden-name")), "extension/unknown");
    assert_eq!(
        id_of("Patient", "http://hl7.org/fhir/us/core/StructureDefinition/a"),
        "extension/unknown"
    );
    assert_eq!(id_of("Patient", &core("patient-motherMaidenName")), "extension/unknown-to-hl7");
    assert_eq!(id_of("Practitioner", &core("patient-mothersMaidenName")), "extension/context");
}

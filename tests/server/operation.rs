//! FHIR's `$validate`, and the other paths of a FHIR server.

use serde_json::{Value, json};

use crate::client::*;

const XML_IN: &str = "Content-Type: application/fhir+xml; charset=UTF-8";

fn parameters(resource: &str, others: &[(&str, &str)]) -> String {
    let resource: Value = serde_json::from_str(resource).unwrap();
    let others = others.iter().map(|(name, value)| json!({"name": name, "valueUri": value}));
    let all: Value = others.chain([json!({"name": "resource", "resource": resource})]).collect();
    format!("{:#}", json!({"resourceType": "Parameters", "parameter": all}))
}

/// The text of the body from where the first issue says that it is.
fn marked<'b>(body: &'b str, response: &Response) -> &'b str {
    let place = |index: usize| {
        let number = response.issues()[0]["extension"][index]["valueInteger"].as_u64();
        usize::try_from(number.unwrap()).unwrap() - 1
    };
    &body.lines().nth(place(0)).unwrap()[place(1)..]
}

#[test]
fn the_issues_are_the_commands_under_the_same_configuration() {
    let text = include_str!("../../docs/samples/mistakes.json");
    let files = [("a.json", text), ("ebm-validate.toml", "[severity]\nbinding = 'info'")];
    let flags = format!("--profile {PROFILE}");
    let server = Server::with_files(&flags, &files);
    let output = command(&server.folder, &format!("a.json --format outcome {flags}")).output();
    let expected: Value = serde_json::from_slice(&output.unwrap().stdout).unwrap();
    for path in
        ["/$validate", "/Evidence/%24validate", "/Evidence/1/$validate", "/validateResource"]
    {
        let response = server.post(path, text).has_status(200);
        assert!(response.issues().len() > 1);
        assert_eq!(response.json()["issue"], expected["issue"], "{path}");
    }
}

#[test]
fn one_connection_serves_valid_and_invalid_resources_in_turn() {
    let server = Server::start("");
    let mut connection = server.connect();
    for (body, has_errors) in [(VALID, false), (INVALID, true), (VALID, false)] {
        let response = connection.send(&head("/$validate", &[], body.len())).send(body).response();
        assert_eq!(response.has_status(200).has_errors(), has_errors);
    }
}

#[test]
fn a_profile_holds_for_its_own_request_only() {
    let server = Server::start("");
    assert!(server.post(&format!("/$validate?profile={PROFILE}"), EVIDENCE).has_errors());
    assert!(server.post("/$validate", &parameters(EVIDENCE, &[("profile", PROFILE)])).has_errors());
    assert!(!server.post("/$validate", &parameters(EVIDENCE, &[])).has_errors());

    let of_other_type = server.post(&format!("/$validate?profile={PROFILE}"), VALID);
    assert_eq!(of_other_type.says("is for Evidence, not Patient").faults(), ["error invalid"]);
}

#[test]
fn a_request_cannot_have_a_file_opened() {
    let profile = json!({
        "resourceType": "StructureDefinition", "url": "http://trials.test/p", "name": "P",
        "status": "active", "kind": "resource", "abstract": false, "type": "Patient",
        "baseDefinition": "http://hl7.org/fhir/StructureDefinition/Patient", "derivation": "constraint",
        "differential": {"element": [{"id": "Patient.gender", "path": "Patient.gender", "min": 1}]},
    });
    let files = [("p.json", &*profile.to_string())];
    let server = Server::with_files("", &files);
    for name in ["p.json", "./p.json", "http://trials.test/p"] {
        server
            .post(&format!("/$validate?profile={name}"), VALID)
            .has_status(400)
            .says("no profile");
    }
    let with_guide = Server::with_files("--ig p.json", &files);
    assert!(
        with_guide
            .post("/$validate?profile=http://trials.test/p", VALID)
            .has_status(200)
            .has_errors()
    );
}

#[test]
fn a_wrapped_resource_keeps_its_place_in_the_body_and_its_namespaces() {
    let server = Server::start("");
    let wrapped = |inner: &str| {
        let start = r#"<Parameters xmlns="http://hl7.org/fhir" xmlns:f='http://hl7.org/fhir'>"#;
        format!(
            r#"{start}<parameter><name value="resource"/><resource>{inner}</resource></parameter></Parameters>"#
        )
    };
    for body in [
        parameters(INVALID, &[]),
        wrapped(r#"<Patient><active value="yes"/></Patient>"#),
        wrapped(r#"<Patient xmlns="http://hl7.org/fhir"><active value="yes"/></Patient>"#),
        wrapped("\n<f:Patient>\n  <f:active value=\"yes\"/>\n</f:Patient>"),
    ] {
        let response = server.post("/Patient/$validate", &body).has_status(200);
        assert_eq!(response.issues()[0]["expression"], json!(["Patient.active"]));
        assert!(marked(&body, &response).starts_with("\"yes\""), "{body} {response:?}");
    }
}

#[test]
fn other_parameters_resources_are_validated_themselves() {
    let body = r#"{"resourceType":"Parameters","parameter":[{"name":"a","valueInteger":"1"}]}"#;
    assert!(Server::start("").post("/Parameters/$validate", body).has_status(200).has_errors());
}

#[test]
fn an_update_needs_the_id_of_its_path() {
    let server = Server::start("");
    assert_eq!(server.post("/Patient/p/$validate?mode=update", VALID).faults(), NONE);
    assert_eq!(server.post("/$validate", &parameters(VALID, &[("mode", "create")])).faults(), NONE);
    assert_eq!(server.post("/Patient/q/$validate?mode=update", VALID).faults(), ["error invalid"]);
    server.post("/Evidence/e/$validate?mode=update", EVIDENCE).says("must have an id");
}

#[test]
fn a_parameter_that_has_no_effect_is_named() {
    let response =
        Server::start("").post("/$validate", &parameters(VALID, &[("usageContext", "a")]));
    assert_eq!(response.says("usageContext").faults(), ["warning not-supported"]);
}

#[test]
fn what_cannot_be_validated_gets_a_4xx_with_an_outcome_that_says_why() {
    let server = Server::start("");
    let no_resource =
        r#"{"resourceType":"Parameters","parameter":[{"name":"mode","valueCode":"create"}]}"#;
    for (target, headers, body, status, reason) in [
        ("/$validate?profile=single-study", &[][..], EVIDENCE, 400, "no profile"),
        ("/$validate", &[], "{\"resourceType\": ", 400, "error"),
        ("/$validate", &[], "{\"a\": 1}", 400, "resourceType"),
        ("/$validate", &[], "", 400, "no resource"),
        ("/$validate", &[], no_resource, 400, "no resource"),
        ("/Evidence/$validate", &[], VALID, 400, "the resource's is Patient"),
        ("/Patient/p/$validate?mode=delete", &[], "", 400, "stores no resources"),
        ("/$validate?mode=profile", &[], VALID, 400, "needs the parameter"),
        ("/$validate?mode=crate", &[], VALID, 400, "crate"),
        ("/Patiant/$validate", &[], VALID, 404, "no resource type"),
        ("/Patient", &[], VALID, 404, "no such path"),
        ("/metadata", &[], VALID, 405, "takes GET"),
        ("/$validate", &["Accept: text/turtle"], VALID, 406, "can only be"),
        ("/$validate", &["Content-Type: application/fhir+ndjson"], VALID, 415, "one resource"),
        ("/$validate", &["Content-Encoding: gzip"], VALID, 415, "compressed"),
    ] {
        let response = server.post_with(target, headers, body).has_status(status).says(reason);
        assert!(response.has_errors(), "{response:?}");
    }
}

#[test]
fn the_format_follows_the_query_then_accept_then_the_body() {
    let server = Server::start("");
    let both = "Accept: application/fhir+xml;q=1.0, application/fhir+json;q=1.0, application/xml+fhir;q=0.9";
    for (target, headers, expected) in [
        ("/$validate", &[XML_IN][..], "xml"),
        ("/$validate", &[XML_IN, "Accept: */*"], "xml"),
        ("/$validate", &[XML_IN, both], "xml"),
        ("/$validate", &[both], "json"),
        ("/$validate", &[XML_IN, "Accept: application/json, */*"], "json"),
        ("/$validate", &["Accept: application/fhir+json;q=0.5, text/xml"], "xml"),
        ("/$validate?_format=application/fhir+xml", &["Accept: application/json"], "xml"),
        ("/validateResource", &[XML_IN], "json"),
    ] {
        let response = server.post_with(target, headers, INVALID_XML).has_status(200);
        assert!(response.headers["content-type"].contains(expected), "{target} {headers:?}");
        assert_eq!(response.body.starts_with('<'), expected == "xml");
    }
}

#[test]
fn every_kind_of_answer_is_valid_fhir_in_both_formats_and_in_each_release() {
    for release in ["r4", "r5", "r6-ballot5"] {
        let server = Server::start(&format!("--fhir-version {release}"));
        for format in ["json", "xml"] {
            for response in [
                server.get(&format!("/metadata?_format={format}")).has_status(200),
                server.get(&format!("/health?_format={format}")).has_status(200),
                server.post(&format!("/$validate?_format={format}&%00=1"), INVALID_XML),
                server.post(&format!("/$validate?_format={format}&profile=%01%3Ca"), VALID),
            ] {
                if format == "xml" {
                    let document = roxmltree::Document::parse(&response.body).unwrap();
                    let namespace = document.root_element().tag_name().namespace();
                    assert_eq!(namespace, Some("http://hl7.org/fhir"));
                }
                let verdict = server.post("/$validate", &response.body).has_status(200);
                assert_eq!(verdict.faults(), NONE, "{release} {response:?} {verdict:?}");
            }
        }
    }
}

#[test]
fn the_capability_statement_names_the_release_and_the_operation() {
    for (flags, version) in [("", "5.0.0"), ("--fhir-version r4", "4.0.1")] {
        let statement = Server::start(flags).get("/metadata").json();
        assert_eq!(statement["fhirVersion"], version);
        assert_eq!(statement["rest"][0]["operation"][0]["name"], "validate");
    }
}

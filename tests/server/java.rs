//! `/validateResource`, as the clients of HL7's Java validator use it.

use crate::client::*;

/// It has a wrong display and an unknown extension, which are warnings, and breaks pat-1.
const MIXED: &str = r#"{"resourceType": "Patient",
  "extension": [{"url": "http://trials.test/StructureDefinition/arm", "valueString": "A"}],
  "maritalStatus": {"coding": [
    {"system": "http://terminology.hl7.org/CodeSystem/v3-MaritalStatus", "code": "M", "display": "Tall"}]},
  "contact": [{"gender": "male"}]}"#;

#[test]
fn get_is_not_allowed() {
    assert_eq!(Server::start("").get("/validateResource").has_status(405).headers["allow"], "POST");
}

#[test]
fn profiles_can_be_named_in_both_ways() {
    let server = Server::start("");
    let base = "http%3A%2F%2Fhl7.org%2Ffhir%2FStructureDefinition%2FEvidence";
    for query in [format!("profile={base}&profile={PROFILE}"), format!("profiles={base},{PROFILE}")]
    {
        assert!(
            server
                .post(&format!("/validateResource?{query}"), EVIDENCE)
                .has_status(200)
                .has_errors()
        );
    }
    assert!(
        !server.post(&format!("/validateResource?profile={base}&profiles="), EVIDENCE).has_errors()
    );
    server.post("/validateResource?profile=absent", EVIDENCE).has_status(400);
}

#[test]
fn a_body_that_is_no_resource_is_invalid_and_no_failure() {
    assert!(Server::start("").post("/validateResource", "{").has_status(200).has_errors());
}

#[test]
fn parameters_leave_out_what_they_name() {
    let server = Server::start("");
    let [extension, display, invariant] = ["trials.test", "Tall", "pat-1"];
    for (query, expected) in [
        ("showMessageIds=true", &[extension, display, invariant][..]),
        ("level=errors", &[invariant]),
        ("noInvariants=true", &[extension, display]),
        ("extension=any", &[display, invariant]),
        ("anyExtensionsAllowed=true&displayOption=Ignore", &[invariant]),
        ("checkDisplay=Ignore", &[extension, invariant]),
        ("maxValidationMessages=1", &[invariant]),
    ] {
        let response = server.post(&format!("/validateResource?{query}"), MIXED).has_status(200);
        assert_eq!(response.faults().len(), expected.len(), "{query} {response:?}");
        assert!(expected.iter().all(|text| response.body.contains(text)), "{query} {response:?}");
    }
}

#[test]
fn best_practice_is_each_requests_choice() {
    for (flags, by_default) in [("", false), ("--best-practice", true)] {
        let server = Server::start(flags);
        for (query, expected) in
            [("", by_default), ("bestPractice=Warning", true), ("bpWarnings=Ignore", false)]
        {
            let response = server.post(&format!("/validateResource?{query}"), VALID);
            assert_eq!(
                response.has_status(200).body.contains("dom-6"),
                expected,
                "{flags} {query}"
            );
        }
    }
}

#[test]
fn what_is_not_honoured_is_named_and_a_wrong_value_is_refused() {
    let server = Server::start("");
    let response = server.post("/validateResource?htmlOutput=a.html&level=errors", VALID);
    assert_eq!(response.says("htmlOutput").faults(), ["warning not-supported"]);
    assert!(!server.folder.path().join("a.html").exists());
    server.post("/validateResource?level=loud", VALID).has_status(400).says("loud");
}

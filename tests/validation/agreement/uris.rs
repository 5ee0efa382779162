use super::*;

fn identified(system: &str) -> Value {
    patient(json!({"identifier": [{"system": system, "value": "1"}]}))
}

fn including(system: &str) -> Value {
    resource("ValueSet", json!({"status": "draft", "compose": {"include": [{"system": system}]}}))
}

#[test]
fn a_published_resources_url_is_absolute() {
    r5().check(plan(json!({"url": "falls"}))).finds("error value PlanDefinition.url");
    as_hl7().check(plan(json!({"url": "urn:guide:falls"}))).is_clean();
    as_hl7().check(resource("Device", json!({"url": "pump-3"}))).is_clean();
}

#[test]
fn the_scheme_of_a_name_is_put_in_lower_case() {
    type WithUrl = fn(&str) -> Value;
    let named: [(WithUrl, &str); 4] = [
        (including, "value ValueSet.compose.include[0].system"),
        (identified, "value Patient.identifier[0].system"),
        (|url| plan(json!({"url": url})), "value PlanDefinition.url"),
        (|url| plan(json!({"library": [url]})), "value PlanDefinition.library[0]"),
    ];
    for (with_url, finding) in named {
        is_error_to_hl7(with_url("HTTP://guide.test/Falls"), finding);
        let mended = fixed(&with_url("HTTP://guide.test/Falls"));
        assert_eq!(mended, with_url("http://guide.test/Falls"));
    }
    is_error_to_hl7(plan(json!({"url": "http:"})), "value PlanDefinition.url");
}

#[test]
fn a_system_is_a_web_address_or_a_whole_urn() {
    for system in ["doi:10.1000", "urn:oid:1.2.3", "https://tools.ietf.org/html/rfc4122"] {
        is_error_to_hl7(identified(system), "value Patient.identifier[0].system");
    }
    as_hl7().check(identified("urn:oid:1.2.3.4")).is_clean();
    as_hl7().check(identified("urn:oid:1.3.88")).is_clean();
}

#[test]
fn a_canonical_names_a_definition_of_an_allowed_type() {
    let genders = "http://hl7.org/fhir/ValueSet/administrative-gender";
    for url in [genders, "http://hl7.org/fhir/administrative-gender|5.0.0", &core("Patient"), "#"] {
        r5().check(plan(json!({"library": [url]})))
            .finds("error reference PlanDefinition.library[0]");
    }
    let cited = json!([{"type": "depends-on", "resource": genders}]);
    r5().check(plan(json!({"relatedArtifact": cited}))).is_clean();
}

#[test]
fn a_narratives_link_is_a_url() {
    let linking =
        |url: &str| patient(json!({"text": narrative(&format!("<a href='{url}'>Ann</a>"))}));
    for url in ["", "my file.pdf", "https://server.test/{id}", "data:image/png"] {
        is_error_to_hl7(linking(url), "value Patient.text.div");
    }
    for url in ["https://server.test/é?a=b|c", "data:image/png;base64,YQ==", "#"] {
        as_hl7().check(linking(url)).is_clean();
    }
}

#[test]
fn under_the_system_of_uris_a_code_is_one() {
    let coded =
        |code| observation(json!({"code": {"coding": [coding("urn:ietf:rfc:3986", code)]}}));
    is_error_to_hl7(coded("weight"), "value Observation.code.coding[0].code");
    as_hl7().check(coded("https://codes.test/weight")).is_clean();
}

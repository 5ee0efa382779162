use super::*;

const AT_SUBJECT: &str = "reference Observation.subject";

fn about(url: &str) -> Value {
    observation(json!({"id": "1", "subject": {"reference": url}}))
}

fn typed(type_name: &str, url: &str) -> Value {
    observation(json!({"subject": {"type": type_name, "reference": url}}))
}

fn posted(kind: &str, resource: Value) -> Value {
    let entry = json!({
        "fullUrl": "urn:uuid:0a1b2c3d-0000-4000-8000-000000000000",
        "resource": resource, "request": {"method": "POST", "url": "Observation"},
    });
    bundle(kind, &[]).with(json!({"entry": [entry]}))
}

#[test]
fn only_a_transaction_refers_by_a_search() {
    let search = || about("Group?name=adults");
    r5().check(search()).finds(&format!("error {AT_SUBJECT}"));
    r5().check(posted("batch", search())).finds("error reference Bundle.entry[0].resource.subject");
    as_hl7().check(posted("transaction", search())).is_clean();
}

#[test]
fn hl7_wants_a_full_url_of_an_entry_that_refers() {
    let mut transaction = posted("transaction", about("Group/1"));
    transaction["entry"][0] = transaction["entry"][0].take().with(json!({"fullUrl": null}));
    is_found_for_hl7_alone(transaction, "bundle Bundle.entry[0].resource.subject");
}

#[test]
fn a_relative_reference_is_a_type_and_an_id() {
    for url in ["adults", "group/1", "/Group/1", "Group/", "Group/a_b"] {
        is_always_a_warning(about(url), AT_SUBJECT);
    }
    is_error_to_hl7(about("Group"), AT_SUBJECT);
    let served = bundle("collection", &[("https://server.test/Observation/1", about("adults"))]);
    is_error_to_hl7(served, "reference Bundle.entry[0].resource.subject");
    for url in ["Group/1/_history/2", "Group/1#part", "https://server.test/adults"] {
        as_hl7().check(about(url)).is_clean();
    }
    assert_eq!(fixed(&about("group/1")), about("Group/1"));
}

#[test]
fn a_references_type_is_spelt_as_the_resource_is() {
    r5().check(typed("group", "Group/1")).finds(&format!("error {AT_SUBJECT}"));
    assert_eq!(fixed(&typed("group", "Group/1")), typed("Group", "Group/1"));
    // A fragment names a contained resource, which may be of any type.
    r5().check(typed("Group", "Patient/1#part")).is_clean();
    is_error_to_hl7(typed("Gruop", "https://server.test/adults"), AT_SUBJECT);
    let described = observation(json!({"subject": {"type": "Gruop", "display": "Adults"}}));
    is_always_a_warning(described, AT_SUBJECT);
}

#[test]
fn a_references_type_is_no_url() {
    is_error_to_hl7(typed(&core("Group"), "Group/1"), AT_SUBJECT);
    assert_eq!(fixed(&typed(&core("Group"), "Group/1")), typed("Group", "Group/1"));
    is_error_to_hl7(typed(&own("model"), "https://server.test/adults"), AT_SUBJECT);
}

#[test]
fn hl7_wants_a_full_url_that_is_canonical_to_be_an_address_too() {
    let listed = |url: &str| bundle("collection", &[(url, plan(json!({"id": "1", "url": url})))]);
    is_found_for_hl7_alone(listed("https://server.test/falls"), "bundle Bundle.entry[0]");
    as_hl7().check(listed("https://server.test/PlanDefinition/1")).is_clean();
}

#[test]
fn a_target_that_must_be_bundled_is_missed_outside_a_bundle() {
    let elements =
        json!([{"id": "subject", "type": [{"code": "Reference", "aggregation": ["bundled"]}]}]);
    constraining("Observation", elements)
        .check(about("Group/1"))
        .finds(&format!("warning {AT_SUBJECT}"));
}

#[test]
fn a_type_with_a_uuid_is_held_against_the_entry_that_has_the_uuid() {
    const UUID: &str = "0c3151bd-1cbf-4d64-b04d-cd9187a4c6e0";
    let naming = |type_name: &str| {
        let entries = [
            (
                "urn:uuid:0c3151bd-1cbf-4d64-b04d-cd9187a4c6e1",
                about(&format!("{type_name}/{UUID}")),
            ),
            (&format!("urn:uuid:{UUID}"), patient(json!({}))),
        ];
        bundle("collection", &entries)
    };
    let at = "reference Bundle.entry[0].resource.subject";
    release("r4").check(naming("Group")).finds(&format!("error {at}")).says("is a Patient");
    r5().check(naming("Group")).finds(&format!("warning {at}"));
    release("r4").check(naming("Patient")).is_clean();
}

#[test]
fn a_profile_says_whether_a_canonical_url_has_a_version() {
    let check = |versioning: &str, url: &str| {
        let types = json!([{"code": "canonical", "versioning": versioning}]);
        constraining("PlanDefinition", json!([{"id": "library", "type": types}]))
            .check(plan(json!({"library": [url]})))
    };
    let (bare, versioned) =
        ("https://guide.test/Library/falls", "https://guide.test/Library/falls|2");
    check("independent", versioned).has_ids(&["reference/versioning"]);
    check("independent", bare).is_clean();
    check("specific", bare).has_ids(&["reference/versioning"]).says("url|2");
    check("specific", versioned).is_clean();
}

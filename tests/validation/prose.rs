//! The rules that the specification states in prose.

use crate::support::*;

#[test]
fn a_full_url_is_absolute_and_agrees_with_its_resource() {
    let check = |url| r5().check(bundle("collection", &[(url, patient(json!({"id": "1"})))]));
    check("https://server.test/Patient/1").is_clean();
    check("urn:uuid:0a1b2c3d-0000-4000-8000-000000000000").is_clean();
    for url in ["Patient/1", "https://server.test/Patient/2", "https://server.test/Group/1"] {
        check(url).finds("error bundle Bundle.entry[0]");
    }
}

fn document(subject: &str, others: &[&str]) -> Value {
    let composition = resource(
        "Composition",
        json!({
            "status": "final", "type": {"text": "Report"}, "date": "2024", "title": "Falls",
            "author": [{"display": "The panel"}], "subject": [{"reference": subject}],
        }),
    );
    let entries = others.iter().map(|&url| (url, patient(json!({}))));
    bundle("document", &[("urn:head", composition)].into_iter().chain(entries).collect::<Vec<_>>())
        .with(json!({"identifier": {"system": LOCAL, "value": "1"}, "timestamp": "2024-03-01T00:00:00Z"}))
}

#[test]
fn a_document_holds_what_it_refers_to_and_nothing_else() {
    r5().check(document("urn:a", &["urn:a"])).is_clean();
    r5().check(document("urn:b", &["urn:a"]))
        .finds("error bundle Bundle.entry[0].resource.subject[0]");
    r5().check(document("urn:a", &["urn:a", "urn:b"])).finds("error bundle Bundle.entry[2]");
}

#[test]
fn a_documents_stylesheet_is_in_it_or_on_the_web() {
    let check = |url| {
        let link = json!({"link": [{"relation": "stylesheet", "url": url}]});
        r5().check(document("urn:a", &["urn:a"]).with(link))
    };
    check("https://server.test/a.css").is_clean();
    check("http://server.test/a.css").finds("warning bundle Bundle.link[0].url");
    check("Binary/a").finds("error bundle Bundle.link[0].url");
}

#[test]
fn a_local_reference_names_one_contained_resource_of_an_allowed_type() {
    let check = |contained: Value| {
        r5().check(observation(json!({"contained": contained, "subject": {"reference": "#a"}})))
    };
    let ada = patient(json!({"id": "a"}));
    check(json!([ada])).is_clean();
    check(Value::Null).finds("error ref-1 Observation.subject");
    check(json!([ada, ada])).finds("error reference Observation.contained[1]");
    check(json!([plan(json!({"id": "a"}))])).finds("error reference Observation.subject");
}

#[test]
fn a_references_type_agrees_with_its_url() {
    r5().check(observation(json!({"subject": {"reference": "Patient/1", "type": "Group"}})))
        .finds("error reference Observation.subject")
        .points_at("\"Group\"");
}

#[test]
fn a_narrative_is_well_formed_and_its_links_lead_somewhere() {
    let check = |content| r5().check(patient(json!({"text": narrative(content)})));
    check(r##"<p id="top">a</p><a href="#top">up</a>"##).is_clean();
    for content in
        ["<p>a", "a&nbsp;b", r##"<a href="#top">up</a>"##, r#"<a href="javascript:x()">a</a>"#]
    {
        check(content).finds("error value Patient.text.div");
    }
}

#[test]
fn an_attachments_size_and_hash_are_those_of_its_data() {
    let abc = json!({"contentType": "text/plain", "data": "YWJj", "size": "3", "hash": "qZk+NkcGgWq6PiVxeFDCbJzQ2J0="});
    let check = |change| r5().check(carrying("Attachment", abc.clone().with(change)));
    check(json!({})).is_clean();
    check(json!({"size": "4"})).says("size is not that of its data");
    check(json!({"data": "YWJk"})).says("hash is not that of its data");
}

#[test]
fn each_kind_of_uri_has_its_form() {
    for (type_name, good, bad) in [
        ("url", "https://server.test/a%20b", "https://server.test/a b"),
        ("oid", "urn:oid:2.16.840", "urn:oid:2.016"),
        ("uri", "urn:oid:1.2", "oid:1.2"),
        (
            "uuid",
            "urn:uuid:0a1b2c3d-0000-4000-8000-000000000000",
            "urn:uuid:0A1B2C3D-0000-4000-8000-000000000000",
        ),
        ("canonical", "https://guide.test/a|1.0", "Library/a"),
    ] {
        r5().check(carrying(type_name, json!(good))).is_clean();
        r5().check(carrying(type_name, json!(bad)))
            .finds(&format!("error value {}", carried(type_name)));
    }
}

#[test]
fn an_elements_id_is_unique_in_its_resource() {
    let name = json!({"id": "a", "text": "Ada"});
    r5().check(patient(json!({"name": [name, name]}))).finds("error value Patient.name[1]");
}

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
fn a_narratives_elements_stand_where_html_allows() {
    let check = |content| r5().check(patient(json!({"text": narrative(content)})));
    check("<ul><li><p>a</p></li></ul><table><tr><td><div>a</div></td></tr></table>").is_clean();
    for content in [
        "<ul>a</ul>",
        "<ul><p>a</p></ul>",
        "<li>a</li>",
        "<table><td>a</td></table>",
        "<p><b><div>a</div></b></p>",
        "<a><b><a>a</a></b></a>",
    ] {
        check(content).finds("error value Patient.text.div").says("HTML does not allow");
    }
}

#[test]
fn only_a_search_or_history_has_pages_and_each_link_once() {
    let check = |kind, relations: &[&str]| {
        let link = |relation| json!({"relation": relation, "url": "https://server.test/"});
        let links: Value = relations.iter().map(link).collect();
        r5().check(resource("Bundle", json!({"type": kind, "link": links})))
    };
    check("history", &["self", "next"]).is_clean();
    check("history", &["self", "self"]).finds("error bundle Bundle.link[1]");
    check("collection", &["self", "next"]).finds("error bundle Bundle.link[1]");
}

#[test]
fn a_match_is_of_a_type_that_was_searched_for() {
    let check = |query| {
        let link = json!({"relation": "self", "url": format!("https://server.test/{query}")});
        let entry = json!({"fullUrl": "urn:a", "resource": patient(json!({"id": "1"})), "search": {"mode": "match"}});
        r5().check(resource(
            "Bundle",
            json!({"type": "searchset", "link": [link], "entry": [entry]}),
        ))
    };
    for query in ["Patient?name=a", "?_type=Group,Patient", "?_text=a"] {
        check(query).is_clean();
    }
    for query in ["Group", "?_type=Group"] {
        check(query).finds("error bundle Bundle.entry[0].resource");
    }
}

#[test]
fn a_reference_to_several_versions_is_ambiguous_except_in_a_history() {
    let version = |number| patient(json!({"id": "1", "meta": {"versionId": number}}));
    let entries = [
        ("https://server.test/Patient/1", version("1")),
        ("https://server.test/Patient/1", version("2")),
        (
            "https://server.test/Observation/1",
            observation(json!({"id": "1", "subject": {"reference": "Patient/1"}})),
        ),
    ];
    let check = |kind| r5().check(bundle(kind, &entries)).of_rule("reference");
    check("history").is_clean();
    check("collection").finds("error reference Bundle.entry[2].resource.subject");
}

#[test]
fn a_document_need_not_hold_the_author_of_a_note() {
    let mut file = document("urn:a", &["urn:a"]);
    file["entry"][0]["resource"]["note"] =
        json!([{"text": "a", "authorReference": {"reference": "urn:b"}}]);
    r5().check(file).is_clean();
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
        ("uri", "urn:oid:1.2.840.1", "oid:1.2.840.1"),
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

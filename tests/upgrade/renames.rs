//! Renamed resource types and profiles.

use crate::support::*;

#[test]
fn a_contained_citation_becomes_a_publication_record() {
    let citation = json!({"resourceType": "Citation", "id": "a", "status": "active",
        "citedArtifact": {"version": {"value": "2"}}});
    let new = upgraded(
        "r5",
        json!({"resourceType": "ArtifactAssessment", "contained": [citation],
        "artifactReference": {"reference": "#a", "type": "Citation"}}),
    );
    assert_eq!(new["artifactReference"], json!({"reference": "#a", "type": "PublicationRecord"}));
    assert_eq!(
        new["contained"],
        json!([{
            "resourceType": "PublicationRecord", "resourceDefinition": core("PublicationRecord|1.0.0-snapshot"),
            "id": "a", "status": "active", "citedArtifact": {"version": "2"},
        }])
    );
}

#[test]
fn references_follow_unless_they_name_another_server() {
    let bundle = |name: &str| {
        let references = [
            format!("{name}/a"),
            format!("https://example.org/fhir/{name}/a/_history/1"),
            "https://example.com/Citation/b".to_owned(),
            "Group/Citation".to_owned(),
        ];
        let entries = references.map(|it| json!({"item": {"reference": it}}));
        json!({"resourceType": "Bundle", "type": "collection", "entry": [
            {"fullUrl": format!("https://example.org/fhir/{name}/a"),
             "resource": {"resourceType": name, "id": "a", "meta": {"versionId": "1"}, "status": "active"}},
            {"fullUrl": "https://example.org/fhir/List/b",
             "resource": {"resourceType": "List", "id": "b", "status": "current", "mode": "working", "entry": entries}},
        ]})
    };
    let mut new = upgraded(BALLOT3, bundle("Citation"));
    new["entry"][0]["resource"].as_object_mut().unwrap().remove("resourceDefinition").unwrap();
    assert_eq!(new, bundle("PublicationRecord"));
}

#[test]
fn a_profile_gets_its_new_name_and_loses_its_old_version() {
    for (old, new) in [
        (ebm("evidence-r6"), core("Evidence")),
        (ebm("single-study-evidence|1.0.0-ballot"), ebm("single-study-evidence")),
        ("https://example.org/own|2".to_owned(), "https://example.org/own|2".to_owned()),
    ] {
        let text = evidence(json!({"meta": {"profile": [old]}})).to_string();
        let folder = Folder::with(&[("a.json", &text)]);
        folder.run(&format!("{TO_BALLOT5} a.json --fhir-version r5"), 0);
        assert!(folder.read("a.json").contains(&json!({"profile": [new]}).to_string()), "{old}");
    }
}

#[test]
fn a_withdrawn_profile_is_a_warning() {
    let system = json!({"resourceType": "CodeSystem", "meta": {"profile": [ebm("data-dictionary")]},
        "status": "active", "content": "not-present"});
    let folder = Folder::with(&[("a.json", &system.to_string())]);
    let run = folder.run(&format!("{TO_BALLOT5} a.json --format short"), 0);
    assert!(
        run.stdout.contains("warning[upgrade] FHIR 6.0.0-ballot3 has no profile data-dictionary"),
        "{run:?}"
    );
    assert!(folder.read("a.json").contains(&core("CodeSystem")));
}

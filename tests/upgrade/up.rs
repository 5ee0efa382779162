//! Going up from R4, and from cross-version extensions that other tools wrote.

use crate::support::*;

#[test]
fn an_extension_for_an_element_of_the_new_release_becomes_that_element() {
    let method = json!([{"url": of_r6("Group.combinationMethod"), "valueCode": "any-of"}]);
    let new = upgraded("r5", group(json!({"modifierExtension": method})));
    assert_eq!(new, group(json!({"combinationMethod": "any-of"})));
}

#[test]
fn an_extension_on_the_nearest_code_takes_its_place() {
    let exact =
        json!({"extension": [{"url": of_r6("Group.membership"), "valueCode": "conceptual"}]});
    let new = upgraded("r5", group(json!({"_membership": exact})));
    assert_eq!(new, group(json!({"membership": "conceptual"})));
}

#[test]
fn an_extension_that_only_partly_fits_stays_whole() {
    let parts =
        json!([{"url": "path", "valueString": "A"}, {"url": "colour", "valueString": "red"}]);
    let storage = json!([{"url": of_r6("EvidenceVariable.dataStorage"), "extension": parts}]);
    let old = json!({"resourceType": "EvidenceVariable", "status": "active", "extension": storage});
    let folder = Folder::with(&[("a.json", &old.to_string())]);
    let run = folder.run_unchecked(&format!("{TO_BALLOT5} a.json --fhir-version r5"));
    assert_eq!(folder.json("a.json"), old, "{run:?}");
}

#[test]
fn r4_goes_up_to_a_ballot_and_back() {
    let old = json!({"resourceType": "Group", "type": "person", "actual": true, "quantity": 5});
    let folder = Folder::with(&[("a.json", &old.to_string())]);
    folder.run("convert a.json --to r6-ballot5", 0);
    assert_eq!(folder.json("a.json"), group(json!({"membership": "enumerated", "quantity": 5})));
    folder.run("convert a.json --to r4", 0);
    let mut back = folder.json("a.json");
    back.as_object_mut().unwrap().remove("meta");
    assert_eq!(back, old);
}

#[test]
fn a_placeholder_goes_though_the_r4_file_is_read_as_r5() {
    let old = json!({"resourceType": "EvidenceVariable", "status": "active", "characteristic": [{"description": "Death"}]});
    let folder = Folder::with(&[("a.json", &old.to_string())]);
    folder.run("convert a.json --fhir-version r5 --to r4", 0);
    assert!(folder.read("a.json").contains("data-absent-reason"));
    folder.run("convert a.json --to r5", 0);
    assert_eq!(folder.json("a.json"), old);
}

#[test]
fn what_only_r4_has_is_kept_in_its_extension() {
    let background = json!({"reference": "EvidenceVariable/a"});
    let old =
        json!({"resourceType": "Evidence", "status": "active", "exposureBackground": background});
    let folder = Folder::with(&[("a.json", &old.to_string())]);
    folder.run("convert a.json --to r5", 0);
    folder.run("a.json --fhir-version r5", 0);
    let url = "http://hl7.org/fhir/4.0/StructureDefinition/extension-Evidence.exposureBackground";
    assert_eq!(
        folder.json("a.json")["extension"],
        json!([{"url": url, "valueReference": background}])
    );
}

#[test]
fn ballot2s_extensions_become_the_elements_that_they_anticipated() {
    let part = |name: &str, key: &str, value: &str| json!({"url": name, key: value});
    let old = json!({"resourceType": "EvidenceVariable", "status": "active", "extension": [
        {"url": ebm("cite-as"), "valueMarkdown": "Ames 2020"},
        {"url": ebm("evidence-variable-data-storage"), "extension": [part("path", "valueString", "B")]},
        {"url": ebm("relates-to"), "extension": [part("type", "valueCode", "cites"), part("targetUri", "valueUri", "urn:a:b")]},
    ]});
    assert_eq!(
        upgraded("r6-ballot2", old),
        json!({"resourceType": "EvidenceVariable", "status": "active", "citeAs": "Ames 2020",
            "dataStorage": [{"path": "B"}],
            "relatesTo": [{"type": relationship("cites", "Cites"), "targetUri": "urn:a:b"}]})
    );
}

#[test]
fn a_text_beside_the_target_of_ballot2s_relates_to_is_kept() {
    let parts = json!([{"url": "type", "valueCode": "cites"}, {"url": "targetUri", "valueUri": "urn:a:b"},
        {"url": "targetMarkdown", "valueMarkdown": "Ames 2020"}]);
    let old = json!({"resourceType": "EvidenceVariable", "status": "active", "extension": [{"url": ebm("relates-to"), "extension": parts}]});
    let link = &upgraded("r6-ballot2", old)["relatesTo"][0];
    assert_eq!(link["targetUri"], "urn:a:b");
    assert_eq!(
        link["extension"],
        json!([{"url": of_r5("RelatedArtifact.citation"), "valueMarkdown": "Ames 2020"}])
    );
}

#[test]
fn a_role_is_read_only_from_its_own_system() {
    let coding = |system: &str, code: &str| json!({"system": system, "code": code});
    let own = |code| coding("http://terminology.hl7.org/CodeSystem/variable-role", code);
    let with_role = |codings: Value| {
        evidence(json!({"variableDefinition": [{"variableRole": {"coding": codings}}]}))
    };
    for foreign in ["exposure", "subpopulation"] {
        let foreign = coding("https://a.test/kinds", foreign);
        let new = upgraded("r5", with_role(json!([foreign, own("confounder")])));
        assert_eq!(new["variableDefinition"][0]["variableRole"], "covariate");
        assert!(
            refused("r5", &with_role(json!([foreign])).to_string())
                .contains("variableRole is missing")
        );
    }
    let disagreeing = with_role(json!([own("population"), own("exposure")]));
    assert!(refused("r5", &disagreeing.to_string()).contains("variableRole is missing"));
}

#[test]
fn a_language_is_read_only_from_its_own_system() {
    let title = json!([{"text": "A", "language": {"coding": [{"system": "https://a.test/countries", "code": "de"}]}}]);
    let old =
        json!({"resourceType": "Citation", "status": "active", "citedArtifact": {"title": title}});
    assert_eq!(upgraded("r5", old)["citedArtifact"]["title"][0].get("language"), None);
}

#[test]
fn the_type_of_a_reference_never_contradicts_its_url() {
    let elsewhere =
        json!([{"item": {"reference": "https://a.test/Citation/b", "type": "Citation"}}]);
    let list =
        json!({"resourceType": "List", "status": "current", "mode": "working", "entry": elsewhere});
    assert_eq!(upgraded("r5", list.clone()), list);
}

#[test]
fn an_expansion_moves_to_a_new_system_with_its_definition() {
    let old = json!({"resourceType": "ValueSet", "status": "active",
        "compose": {"include": [{"system": "http://hl7.org/fhir/certainty-rating"}]},
        "expansion": {"timestamp": "2020", "contains": [{"system": "http://hl7.org/fhir/certainty-rating", "code": "high"}]}});
    let new = upgraded("r5", old);
    let moved = "http://terminology.hl7.org/CodeSystem/certainty-rating";
    assert_eq!(
        [&new["compose"]["include"][0]["system"], &new["expansion"]["contains"][0]["system"]],
        [moved; 2]
    );
}

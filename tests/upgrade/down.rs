//! `convert` going down: the forms that content takes, and that each comes back the same.

use crate::support::*;

fn absent() -> Value {
    json!({"extension": [{"url": core("data-absent-reason"), "valueCode": "unknown"}]})
}

fn cited(code: &str, display: &str, text: &str) -> Value {
    json!({"type": relationship(code, display), "targetMarkdown": text})
}

fn ballot5_evidence(members: Value) -> Value {
    let variable = json!({"variableRole": "population"});
    merged(
        json!({"resourceType": "Evidence", "status": "active", "variableDefinition": [variable]}),
        members,
    )
}

#[test]
fn an_element_without_a_place_becomes_an_extension_and_a_modifier_stays_one() {
    let new = down("r5", group(json!({"title": "Adults", "combinationMethod": "any-of"})));
    assert_eq!(new["extension"], json!([{"url": of_r6("Group.title"), "valueString": "Adults"}]));
    assert_eq!(
        new["modifierExtension"],
        json!([{"url": of_r6("Group.combinationMethod"), "valueCode": "any-of"}])
    );
}

#[test]
fn a_resource_that_needs_no_change_gets_none() {
    let person = json!({"resourceType": "Practitioner", "name": [{"family": "Ames"}]});
    assert_eq!(down("r4", person.clone()), person);
}

#[test]
fn a_backbone_nests_and_an_absent_datatype_is_named() {
    let variable = json!({"resourceType": "EvidenceVariable", "status": "active",
        "dataStorage": [{"id": "a", "component": [{"path": "B"}]}], "timing": {"text": "later"}});
    assert_eq!(
        down("r5", variable)["extension"],
        json!([
            {"url": of_r6("EvidenceVariable.dataStorage"), "id": "a", "extension": [
                {"url": "component", "extension": [{"url": "path", "valueString": "B"}]},
            ]},
            {"url": of_r6("EvidenceVariable.timing"), "extension": [
                {"url": core("_datatype"), "valueString": "RelativeTime"},
                {"url": "text", "valueString": "later"},
            ]},
        ])
    );
}

#[test]
fn extra_repetitions_become_extensions_even_if_they_are_the_same() {
    let new =
        down("r5", ballot5_evidence(json!({"certainty": [{"rater": ["Ames", "Ames", "Bell"]}]})));
    let kept = |name| json!({"url": of_r6("Evidence.certainty.rater"), "valueString": name});
    assert_eq!(
        new["certainty"],
        json!([{"rater": "Ames", "extension": [kept("Ames"), kept("Bell")]}])
    );
}

#[test]
fn an_element_that_means_the_same_is_used() {
    let new = down(
        "r5",
        ballot5_evidence(json!({
            "citeAs": "Ames 2020",
            "relatesTo": [{"type": relationship("derived-from", "Derived From"), "targetUri": "https://a.test/b"}],
            "variableDefinition": [{"variableRole": "outcome"}],
        })),
    );
    assert_eq!(new["citeAsMarkdown"], "Ames 2020");
    assert_eq!(
        new["relatedArtifact"],
        json!([{"type": "derived-from", "document": {"url": "https://a.test/b"}}])
    );
    assert_eq!(
        new["variableDefinition"][0]["variableRole"]["coding"][0]["code"],
        "measuredVariable"
    );
    assert_eq!(new.get("extension"), None);
}

#[test]
fn a_required_binding_gets_the_nearest_code_beside_the_extension() {
    let concept = group(json!({"membership": "conceptual"}));
    let kept = json!([{"url": of_r6("Group.membership"), "valueCode": "conceptual"}]);
    let (r5, r4) = (down("r5", concept.clone()), down("r4", concept));
    assert_eq!([&r5["membership"], &r5["extension"]], [&json!("definitional"), &kept]);
    assert_eq!([&r4["actual"], &r4["extension"]], [&json!(false), &kept]);
}

#[test]
fn a_code_of_another_system_is_not_taken_for_its_namesake() {
    let own = json!({"coding": [{"system": "https://a.test/kinds", "code": "continuous"}]});
    let variable = json!({"resourceType": "EvidenceVariable", "status": "active", "handling": own});
    assert_eq!(down("r5", variable).get("handling"), None);
}

#[test]
fn repetitions_keep_their_order_when_only_some_have_a_place() {
    let links = [
        cited("derived-from", "Derived From", "A"),
        cited("part-of", "Part Of", "B"),
        cited("depends-on", "Depends On", "C"),
    ];
    let new = down("r4", ballot5_evidence(json!({"relatesTo": links})));
    assert_eq!(
        new["relatedArtifact"],
        json!([{"type": "derived-from", "citation": "A"}, {"type": "depends-on", "citation": "C"}])
    );
}

#[test]
fn repetitions_keep_their_order_when_one_holds_a_modifier() {
    let criterion = |text| json!({"code": {"text": text}, "valueBoolean": true, "exclude": false});
    let criteria =
        [merged(criterion("a"), json!({"offset": {"text": "upper limit"}})), criterion("b")];
    let new = down(
        "r5",
        json!({"resourceType": "Group", "membership": "conceptual", "characteristic": criteria}),
    );
    assert_eq!(new["modifierExtension"].as_array().unwrap().len(), 2);
}

#[test]
fn the_status_of_a_study_in_r4_is_its_progress() {
    let state = json!({"coding": [{"system": "http://hl7.org/fhir/research-study-status", "code": "completed"}]});
    let study = |actual| {
        let progress = json!([{"state": state, "actual": actual}]);
        json!({"resourceType": "ResearchStudy", "status": "active", "progressStatus": progress})
    };
    assert_eq!(down("r4", study(true))["status"], "completed");
    assert_eq!(down("r4", study(false))["status"], "active");
}

#[test]
fn a_target_that_is_not_allowed_becomes_an_alternate_reference() {
    let drug = json!({"reference": "Medication/a", "display": "Aspirin"});
    let new = down("r5", group(json!({"membership": "enumerated", "member": [{"entity": drug}]})));
    assert_eq!(
        new["member"][0]["entity"],
        json!({"display": "Aspirin", "extension": [{"url": core("alternate-reference"), "valueReference": drug}]})
    );
}

#[test]
fn a_publication_record_is_a_citation_in_r5_and_a_basic_in_r4() {
    let record = json!({"resourceType": "PublicationRecord", "id": "a", "status": "active",
        "resourceDefinition": core("PublicationRecord|1.0.0-snapshot"), "identifier": [{"value": "1"}],
        "author": [{"name": "Ames"}], "citedArtifact": {"version": "2"}});
    let r5 = down("r5", record.clone());
    assert_eq!(
        [&r5["resourceType"], &r5["citedArtifact"]],
        [&json!("Citation"), &json!({"version": {"value": "2"}})]
    );
    let r4 = down("r4", record);
    assert_eq!(
        [&r4["resourceType"], &r4["code"]["coding"][0]["code"]],
        ["Basic", "PublicationRecord"]
    );
    assert_eq!([r4.get("identifier"), r4.get("author")], [Some(&json!([{"value": "1"}])), None]);
}

#[test]
fn references_follow_a_resource_that_changes_its_type() {
    let list = json!({"resourceType": "List", "status": "current", "mode": "working", "entry": [
        {"item": {"reference": "PublicationRecord/a", "type": "PublicationRecord"}},
        {"item": {"reference": "https://a.test/PublicationRecord/b"}},
    ]});
    for (release, name) in [("r5", "Citation"), ("r4", "Basic")] {
        let entries = &down(release, list.clone())["entry"];
        assert_eq!(entries[0]["item"]["reference"], format!("{name}/a"));
        assert_eq!(entries[0]["item"]["type"], name);
        assert_eq!(entries[1], list["entry"][1]);
    }
}

#[test]
fn what_is_required_and_absent_is_marked_so() {
    let bare = json!({"resourceType": "Evidence"});
    let (r5, r4) = (down("r5", bare.clone()), down("r4", bare));
    assert_eq!([&r5["status"], &r5["_status"]], [&json!("unknown"), &absent()]);
    assert_eq!(r5["variableDefinition"][0]["variableRole"], absent());
    assert_eq!(r4["exposureBackground"], absent());
}

#[test]
fn the_files_own_reason_for_an_absence_is_no_placeholder() {
    down(
        "r5",
        ballot5_evidence(json!({"status": "unknown", "_status": absent(), "_date": absent()})),
    );
}

#[test]
fn a_group_whose_type_is_not_known_is_given_none() {
    let new =
        down("r5", json!({"resourceType": "Group", "membership": "conceptual", "name": "Death"}));
    assert_eq!([&new["resourceType"], &new["code"]["coding"][0]["code"]], ["Basic", "Group"]);
}

#[test]
fn an_element_that_breaks_a_rule_of_the_older_release_is_set_aside() {
    let members = json!([{"entity": {"reference": "Patient/a"}}]);
    let new = down("r4", group(json!({"member": members})));
    assert_eq!(new.get("member"), None);
    assert_eq!(new["extension"][0]["url"], of_r6("Group.member"));
}

#[test]
fn an_extension_that_a_basic_may_not_have_is_set_aside() {
    let extensions = json!([
        {"url": core("artifact-author"), "valueContactDetail": {"name": "Ames"}},
        {"url": ebm("cite-as"), "valueMarkdown": "Ames 2020"},
    ]);
    let new = down(
        "r4",
        json!({"resourceType": "Group", "membership": "conceptual", "extension": extensions}),
    );
    let urls: Vec<&Value> =
        new["extension"].as_array().unwrap().iter().map(|it| &it["url"]).collect();
    assert!(urls.contains(&&json!(of_r6("Group.extension"))), "{urls:?}");
    assert!(!urls.contains(&&json!(core("artifact-author"))), "{urls:?}");
}

#[test]
fn only_a_profile_that_the_result_meets_is_claimed() {
    let profiles = json!(["https://a.test/own", core("Evidence")]);
    let new = down("r5", ballot5_evidence(json!({"meta": {"profile": profiles}})));
    assert_eq!(new["meta"]["profile"], json!([core("Evidence")]));
    assert_eq!(
        new["meta"]["extension"][0],
        json!({"url": of_r6("Meta.profile"), "valueCanonical": profiles[0]})
    );
}

#[test]
fn the_steps_of_an_upgrade_do_not_touch_what_comes_back() {
    let count = json!([{"url": ebm("number-analyzed"), "valueUnsignedInt": 5}]);
    down("r5", ballot5_evidence(json!({"statistic": [{"sampleSize": {"extension": count}}]})));
}

#[test]
fn a_size_changes_between_text_and_number() {
    let library = |size: &str| json!({"resourceType": "Library", "status": "active", "type": {"text": "data"}, "content": [{"size": size}]});
    assert_eq!(down("r4", library("12"))["content"], json!([{"size": 12}]));
    let kept = json!([{"url": of_r6("Attachment.size"), "valueString": "3000000000"}]);
    assert_eq!(down("r4", library("3000000000"))["content"], json!([{"extension": kept}]));
}

#[test]
fn xml_keeps_its_comments_and_digits_both_ways() {
    let old = r#"<Evidence xmlns="http://hl7.org/fhir">
  <status value="active"/>
  <variableDefinition>
    <variableRole value="outcome"/>
  </variableDefinition>
  <statistic>
    <!-- From table 2 -->
    <quantity>
      <value value="0.50"/>
    </quantity>
  </statistic>
</Evidence>
"#;
    let folder = Folder::with(&[("a.xml", old)]);
    folder.run("convert a.xml --fhir-version r6-ballot5 --to r4", 0);
    folder.run("a.xml --fhir-version r4", 0);
    assert!(folder.read("a.xml").contains("<!-- From table 2 -->"));
    folder.run("convert a.xml --to r6-ballot5", 0);
    assert_eq!(folder.read("a.xml"), old);
}

#[test]
fn a_file_goes_on_from_one_older_release_to_another() {
    let old = group(json!({"title": "Adults", "description": "Over 18"}));
    let folder = Folder::with(&[("a.json", &old.to_string())]);
    folder.run("convert a.json --fhir-version r6-ballot5 --to r5", 0);
    folder.run("convert a.json --to r4", 0);
    assert_eq!(folder.json("a.json"), down("r4", old));
}

#[test]
fn an_edit_that_disagrees_with_the_extension_is_not_dropped() {
    let edited = merged(
        down("r5", group(json!({"membership": "conceptual"}))),
        json!({"membership": "enumerated"}),
    );
    let folder = Folder::with(&[("a.json", &edited.to_string())]);
    let run = folder.run("convert a.json --to r6-ballot5 --format short", 0);
    assert!(run.stdout.contains("membership disagrees with the extension"), "{run:?}");
    assert_eq!(
        folder.json("a.json")["extension"],
        json!([{"url": of_r5("Group.membership"), "valueCode": "enumerated"}])
    );
}

#[test]
fn a_signed_bundle_is_left_alone() {
    let entry =
        json!([{"fullUrl": "https://a.test/Group/a", "resource": group(json!({"id": "a"}))}]);
    let signed = json!({"resourceType": "Bundle", "type": "collection", "entry": entry, "signature": {"data": "AA=="}});
    let folder = Folder::with(&[("a.json", &signed.to_string())]);
    let run = folder.run("convert a.json --fhir-version r5 --to r4", 1);
    assert!(run.stdout.contains("would break the signature"), "{run:?}");
    assert_eq!(folder.json("a.json"), signed);
}

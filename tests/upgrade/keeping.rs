//! No content is lost: it goes into an extension, or the file stays as it was.

use crate::support::*;

#[test]
fn a_backbone_without_a_place_becomes_a_complex_extension() {
    let new = upgraded(
        "r5",
        json!({"resourceType": "EvidenceVariable", "status": "active", "characteristic": [{
            "id": "a",
            "definitionByCombination": {"code": "all-of", "characteristic": [{"durationQuantity": {"value": 2}}]},
        }]}),
    );
    assert_eq!(
        new["extension"],
        json!([{"id": "a", "url": of_r5("EvidenceVariable.characteristic"), "extension": [
            {"url": "definitionByCombination", "extension": [
                {"url": "characteristic", "extension": [{"url": "duration", "valueQuantity": {"value": 2}}]},
                {"url": "code", "valueCode": "all-of"},
            ]},
        ]}])
    );
}

#[test]
fn a_modifier_stays_a_modifier() {
    let status = json!([{"url": core("artifact-status"), "valueCode": "draft"}]);
    let old = group(json!({"active": false, "modifierExtension": status}));
    let extension = json!([{"url": of_r5("Group.active"), "valueBoolean": false}]);
    assert_eq!(
        upgraded("r5", old),
        group(json!({"status": "draft", "modifierExtension": extension}))
    );
}

#[test]
fn repetitions_beyond_the_new_maximum_are_kept() {
    let hours = |day| json!({"availableTime": [{"daysOfWeek": [day]}]});
    let new = upgraded(
        "r5",
        json!({"resourceType": "Location", "hoursOfOperation": [hours("mon"), hours("tue")]}),
    );
    assert_eq!(new["hoursOfOperation"], hours("mon"));
    assert_eq!(
        new["extension"],
        json!([{"url": of_r5("Location.hoursOfOperation"), "valueAvailability": hours("tue")}])
    );
}

#[test]
fn an_element_that_only_the_release_between_lacks_stays() {
    let study = json!({"resourceType": "ResearchStudy", "status": "active", "comparisonGroup": [{"name": "Placebo"}]});
    assert_eq!(upgraded("r5", study.clone()), study);
}

#[test]
fn what_no_extension_can_hold_needs_a_person() {
    let of_a_ballot = r#"{"resourceType": "PractitionerRole", "network": [{"display": "A"}]}"#;
    assert!(
        refused(BALLOT3, of_a_ballot)
            .contains("1:50: error[upgrade] PractitionerRole.network has no place")
    );
    let signed =
        r#"{"resourceType": "Bundle", "type": "collection", "signature": {"data": "AA=="}}"#;
    assert!(refused("r5", signed).contains("Bundle.signature has no place"));
}

#[test]
fn a_new_error_is_shown_in_the_old_text() {
    let vague = "{\"resourceType\": \"Evidence\", \"status\": \"active\", \"variableDefinition\": [\n\
                 {\"variableRole\": {\"text\": \"the people in the trial\"}}]}";
    let findings = refused("r5", vague);
    assert!(findings.starts_with("a.json:2:1: error[upgrade]"), "{findings}");
    assert!(findings.contains("variableRole is missing"), "{findings}");

    let folder = Folder::with(&[("a.json", vague)]);
    folder.run(&format!("{TO_BALLOT5} a.json --allow-errors"), 1);
    assert!(folder.read("a.json").contains(&of_r5("Evidence.variableDefinition.variableRole")));
}

#[test]
fn an_old_error_is_no_obstacle() {
    let old = evidence(json!({"titel": "A trial", "citeAsMarkdown": "Ames"})).to_string();
    let folder = Folder::with(&[("a.json", &old)]);
    let run = folder.run(&format!("{TO_BALLOT5} a.json"), 0);
    assert!(run.stdout.contains("does not mend the 1 error that this had"), "{run:?}");
    let new: Value = serde_json::from_str(&folder.read("a.json")).unwrap();
    assert_eq!([&new["titel"], &new["citeAs"]], ["A trial", "Ames"]);
}

#[test]
fn an_old_error_that_goes_away_hides_no_new_one() {
    let without_status = json!({"resourceType": "Evidence", "variableDefinition": [{"variableRole": {"text": "people"}}]});
    assert!(refused("r5", &without_status.to_string()).contains("variableRole is missing"));
}

#[test]
fn text_that_the_tree_cannot_hold_is_left() {
    for (members, cause) in [
        (r#""name": "a", "name": "b""#, "given twice"),
        (r#""name": null"#, "a null"),
        (r#""member": []"#, "empty array"),
        (r#""member": [[{}]]"#, "never uses"),
    ] {
        let text = format!(r#"{{"resourceType": "Group", "active": true, {members}}}"#);
        assert!(refused("r5", &text).contains(cause), "{members}");
    }
}

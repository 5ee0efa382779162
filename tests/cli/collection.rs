//! `--check-references`: the run's files as one collection.

use serde_json::{Value, json};

use crate::support::*;

fn patient(id: &str, members: Value) -> String {
    let mut patient = json!({"resourceType": "Patient", "id": id});
    patient.as_object_mut().unwrap().extend(members.as_object().unwrap().clone());
    patient.to_string()
}

fn link_to(reference: &str) -> Value {
    json!([{"other": {"reference": reference}, "type": "seealso"}])
}

fn findings(run: &Run) -> Vec<String> {
    let describe = |it: &Value| ["severity", "rule", "path"].map(|key| text(&it[key])).join(" ");
    run.issues().iter().map(describe).collect()
}

/// A project with a guide whose profile has these elements.
fn with_profile(elements: Value) -> Project {
    let profile = json!({
        "resourceType": "StructureDefinition", "url": "https://guide.test/linked", "name": "Linked",
        "type": "Patient", "baseDefinition": "http://hl7.org/fhir/StructureDefinition/Patient",
        "derivation": "constraint", "differential": {"element": elements},
    });
    Project::new().file("profile.json", profile.to_string())
}

fn declaring(reference: &str) -> Value {
    json!({"active": true, "meta": {"profile": ["https://guide.test/linked"]}, "link": link_to(reference)})
}

#[test]
fn only_a_relative_reference_to_nothing_is_a_warning() {
    let project = Project::new()
        .file("a.json", patient("a", json!({"link": link_to("Patient/b")})))
        .file("b.ndjson", patient("b", json!({"link": link_to("https://server.test/Patient/x")})))
        .file("c.json", patient("c", json!({"link": link_to("Patient/x")})));
    let run = project.report(". --check-references").exits(0).prints("Patient/x");
    assert_eq!(findings(&run), ["warning reference Patient.link[0].other"]);
}

#[test]
fn a_malformed_relative_reference_refers_to_nothing() {
    for reference in ["patient/a", "a", "a.json"] {
        let project =
            Project::new().file("a.json", patient("a", json!({"link": link_to(reference)})));
        let run = project.report(". --check-references");
        assert_eq!(findings(&run), ["warning reference Patient.link[0].other"], "{reference}");
    }
}

#[test]
fn two_files_cannot_share_an_id_or_a_canonical() {
    let plan = |id, version| {
        json!({"resourceType": "PlanDefinition", "id": id, "status": "draft", "url": "https://guide.test/plan", "version": version}).to_string()
    };
    let project = Project::new()
        .file("a.json", plan("a", "1"))
        .file("b.json", plan("a", "2"))
        .file("c.json", plan("c", "1"));
    let run = project.report(". --check-references").exits(0).prints("a.json");
    assert_eq!(
        findings(&run),
        ["warning reference PlanDefinition.id", "warning reference PlanDefinition.url"]
    );
}

#[test]
fn a_target_that_fails_its_profile_shows_both_files_and_a_cycle_ends() {
    let target = json!([{"code": "Reference", "targetProfile": ["https://guide.test/linked"]}]);
    let project = with_profile(json!([{"path": "Patient.active", "min": 1}, {"path": "Patient.link.other", "type": target}]))
        .file("cycle/a.json", patient("a", declaring("Patient/b")))
        .file("cycle/b.json", patient("b", declaring("Patient/a")))
        .file("broken/c.json", patient("c", declaring("Patient/d")))
        .file("broken/d.json", patient("d", json!({})));
    project.report("cycle --ig profile.json --check-references").exits(0).finds(NONE);
    project.report("broken --ig profile.json").exits(0).finds(NONE);
    project
        .run("broken --ig profile.json --check-references")
        .exits(1)
        .prints("c.json:1:")
        .prints("d.json:1:")
        .prints("active is missing");
}

#[test]
fn an_invariant_resolves_across_files() {
    let rule = json!({"key": "lnk-1", "severity": "error", "human": "Links are active", "expression": "link.other.resolve().active = true"});
    let project = with_profile(json!([{"path": "Patient", "constraint": [rule]}]))
        .file("data/a.json", patient("a", declaring("Patient/b")))
        .file("data/b.json", patient("b", json!({"active": false})));
    assert_eq!(
        findings(&project.report("data --ig profile.json")),
        ["warning not-checked Patient"]
    );
    assert_eq!(
        findings(&project.report("data --ig profile.json --check-references")),
        ["error lnk-1 Patient"]
    );
}

#[test]
fn a_canonical_resolves_to_a_file_of_an_allowed_type() {
    let plan = json!({"resourceType": "PlanDefinition", "status": "draft", "library": ["https://guide.test/logic|1"]});
    let wrong = json!({"resourceType": "ValueSet", "status": "draft", "url": "https://guide.test/logic", "version": "1"});
    let project = Project::new().file("a.json", plan.to_string()).file("b.json", wrong.to_string());
    assert_eq!(
        findings(&project.report(". --check-references")),
        ["error reference PlanDefinition.library[0]"]
    );
}

//! `eval`.

use serde_json::json;

use crate::support::{BAD, GOOD, Project, VALID_XML, lines};

fn project() -> Project {
    Project::new().file("good.json", GOOD).file("bad.json", BAD).file("broken.json", "{")
}

#[test]
fn each_item_is_shown_with_its_type_and_place() {
    for (arguments, expected) in [
        ("name good.json", "'TrialMortality'  (string, Evidence.name)\n"),
        ("title good.json", "(empty)\n"),
        ("1|2.50", "1  (integer)\n2.50  (decimal)\n"),
        ("-1", "-1  (integer)\n"),
    ] {
        assert_eq!(project().run(&format!("eval {arguments}")).exits(0).stdout, expected);
    }
}

#[test]
fn json_has_each_value_as_a_string() {
    let patient = r#"{"resourceType": "Patient", "active": true, "name": [{"text": "Ann"}]}"#;
    let run = Project::new().run_with_input("eval --format json active.combine(name) -", patient);
    let expected = json!([
        {"type": "boolean", "value": "true"},
        {"type": "HumanName", "value": r#"{"text":"Ann"}"#},
    ]);
    assert_eq!(run.exits(0).json(), expected);
}

#[test]
fn xml_is_read_too() {
    Project::new().run_with_input("eval active -", VALID_XML).exits(0).prints("true  (boolean");
}

#[test]
fn a_faulty_expression_is_drawn_and_exits_with_1() {
    let run = project().run("eval name.where( good.json").exits(1).says("expression:1:12");
    assert_eq!(run.stdout, "");
}

#[test]
fn strict_rejects_an_element_that_the_type_lacks() {
    project().run("eval nme good.json").exits(0);
    project().run("eval --strict nme good.json").exits(1).says("did you mean \"name\"?");
}

#[test]
fn a_file_that_cannot_be_used_exits_with_2() {
    project().run("eval name absent.json").exits(2).says("cannot read absent.json");
    project().run("eval name broken.json").exits(2).says("id syntax/malformed");
}

#[test]
fn a_file_that_does_not_fit_its_release_is_warned_of() {
    project().run("eval status bad.json").exits(0).says("does not fit FHIR 5.0.0 in 1 place");
}

#[test]
fn traces_go_to_standard_error() {
    project()
        .run("eval name.trace('seen').count() good.json")
        .prints("1  (integer)")
        .says("trace: seen");
}

fn clinic() -> Project {
    let patient = |name: &str| {
        json!({
            "resourceType": "Patient", "name": [{"text": name}],
            "managingOrganization": {"reference": "Organization/a"},
        })
        .to_string()
    };
    Project::new()
        .file("in/clinic.json", r#"{"resourceType": "Organization", "id": "a", "name": "Clinic"}"#)
        .file("in/people.ndjson", lines(&[&patient("Ada"), &patient("Bo")]))
        .file("in/tsconfig.json", "{}")
}

#[test]
fn over_several_resources_each_item_says_where_it_is_from() {
    let expected = "in/people.ndjson:1: 'Ada'  (string, Patient.name[0].text)\n\
                    in/people.ndjson:2: 'Bo'  (string, Patient.name[0].text)\n";
    for paths in ["in", "in/people.ndjson", "in/clinic.json in/people.ndjson"] {
        let run = clinic().run(&format!("eval Patient.name.text {paths}")).exits(0);
        assert_eq!(run.stdout.replace('\\', "/"), expected);
    }
}

#[test]
fn references_resolve_among_the_files() {
    let run =
        clinic().report("eval managingOrganization.resolve().name in/people.ndjson in/clinic.json");
    let row = |line| json!({"file": "in/people.ndjson", "line": line, "type": "string", "value": "Clinic"});
    assert_eq!(run.exits(0).json(), json!([row(1), row(2)]));
}

#[test]
fn a_file_that_cannot_be_used_does_not_stop_the_others() {
    project().run("eval name broken.json good.json").exits(2).prints("good.json: 'TrialMortality'");
    Project::new().file("in/a.json", "{}").run("eval name in").exits(2).says("no FHIR resource");
}

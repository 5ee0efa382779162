use serde_json::{Value, json};

use crate::editor::{Editor, PROFILED, errors, patient_profile, rule};

const FAULTY: &str = r#"{"resourceType": "Patient", "gender": "femal"}"#;
const MILDER: &str = "[severity]\nbinding = 'warning'\n";
const NONE: [&str; 0] = [];

#[test]
fn a_configuration_is_followed_for_a_client_that_watches_nothing() {
    let mut editor = Editor::plain();
    editor.open("sub/a.json", FAULTY);
    assert_eq!(errors(&editor.published("sub/a.json")), ["binding"]);
    for (file, text, expected) in
        [("ebm-validate.toml", MILDER, &NONE[..]), ("sub/ebm-validate.toml", "", &["binding"])]
    {
        editor.write(file, text);
        assert_eq!(errors(&editor.published("sub/a.json")), expected);
    }
    std::fs::remove_file(editor.path("sub/ebm-validate.toml")).unwrap();
    assert_eq!(errors(&editor.published("sub/a.json")), NONE);
}

#[test]
fn a_client_that_pulls_is_told_to_ask_again_when_a_guide_changes() {
    let mut editor = Editor::with(json!({
        "textDocument": {"diagnostic": {}},
        "workspace": {
            "diagnostics": {"refreshSupport": true},
            "didChangeWatchedFiles": {"dynamicRegistration": true},
        },
    }));
    let registration = &editor.hear("client/registerCapability")["registrations"][0];
    assert_eq!(registration["method"], "workspace/didChangeWatchedFiles");
    editor.write("ebm-validate.toml", PROFILED);
    editor.write("guide/p.json", &patient_profile(json!([{"id": "Patient.name"}])));
    editor.open("a.json", r#"{"resourceType": "Patient"}"#);
    assert_eq!(errors(&editor.pull("a.json")), NONE);

    editor.write("guide/p.json", &patient_profile(json!([{"id": "Patient.name", "min": 1}])));
    let changes = json!([{"uri": editor.uri("guide/p.json"), "type": 2}]);
    editor.notify("workspace/didChangeWatchedFiles", json!({"changes": changes}));
    editor.hear("workspace/diagnostic/refresh");
    assert_eq!(errors(&editor.pull("a.json")), ["cardinality"]);
}

#[test]
fn a_faulty_configuration_is_shown_once_and_the_work_goes_on() {
    let mut editor = Editor::plain();
    editor.write("ebm-validate.toml", "\nguide = []");
    editor.open("a.json", FAULTY);
    let shown = editor.hear("window/showMessage");
    assert!(shown["message"].as_str().unwrap().contains("ebm-validate.toml:2:1"), "{shown}");
    assert_eq!(errors(&editor.published("a.json")), ["binding"]);

    editor.write("ebm-validate.toml", MILDER);
    assert_eq!(errors(&editor.published("a.json")), NONE);

    editor.write("ebm-validate.toml", "guides = ['absent']");
    assert!(editor.hear("window/showMessage")["message"].as_str().unwrap().contains("absent"));
    editor.send(&[editor.change("a.json", 2, json!([{"text": FAULTY}]))]);
    assert_eq!(errors(&editor.published("a.json")), NONE, "the last that worked stays");
    assert!(editor.unasked().is_empty(), "{:?}", editor.unread);
}

#[test]
fn references_are_checked_against_the_disk_and_the_other_open_files() {
    let organisation = |id: &str| format!(r#"{{"resourceType": "Organization", "id": "{id}"}}"#);
    let is_unresolved =
        |editor: &mut Editor| editor.published("a.json").iter().any(|it| rule(it) == "reference");
    let mut editor = Editor::plain();
    editor.write("ebm-validate.toml", "check-references = true");
    editor.open(
        "a.json",
        r#"{"resourceType": "Patient", "managingOrganization": {"reference": "Organization/o"}}"#,
    );
    assert!(is_unresolved(&mut editor));
    editor.write("o.json", &organisation("o"));
    assert!(!is_unresolved(&mut editor));
    editor.open("o.json", &organisation("renamed"));
    assert!(is_unresolved(&mut editor));
    editor.notify("textDocument/didClose", editor.document("o.json"));
    assert!(!is_unresolved(&mut editor));
}

#[test]
fn what_the_baseline_has_is_hidden_at_each_edit_until_it_changes() {
    let known = json!({
        "file": "a.json", "path": "Patient.gender", "rule": "binding", "subject": "femal",
        "severity": "error", "count": 1,
    });
    let baseline = |findings: Value| json!({"version": 1, "findings": findings}).to_string();
    let mut editor = Editor::plain();
    editor.write("baseline.json", &baseline(json!([known])));
    editor.write("ebm-validate.toml", "baseline = 'baseline.json'");
    editor.open("a.json", FAULTY);
    assert_eq!(errors(&editor.published("a.json")), NONE);
    for (version, gender, expected) in [(2, "mal", &["binding"][..]), (3, "femal", &NONE)] {
        let text = FAULTY.replace("femal", gender);
        editor.send(&[editor.change("a.json", version, json!([{"text": text}]))]);
        assert_eq!(errors(&editor.published("a.json")), expected);
    }
    editor.write("baseline.json", &baseline(json!([])));
    assert_eq!(errors(&editor.published("a.json")), ["binding"]);
}

#[test]
fn the_release_in_a_guides_source_folder_is_followed() {
    // R5 requires a status, and ballot5 does not.
    let lacks_status = |editor: &mut Editor| {
        editor
            .published("input/a.json")
            .iter()
            .any(|it| it["message"].to_string().contains("status"))
    };
    let mut editor = Editor::plain();
    editor.open("input/a.json", r#"{"resourceType": "Evidence", "title": "a"}"#);
    assert!(lacks_status(&mut editor));
    editor.write("sushi-config.yaml", "fhirVersion: 6.0.0-ballot5");
    assert!(!lacks_status(&mut editor));
    editor.write("sushi-config.yaml", "fhirVersion: 5.0.0");
    assert!(lacks_status(&mut editor));
}

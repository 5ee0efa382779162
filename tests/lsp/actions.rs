use serde_json::{Value, json};

use crate::editor::{Editor, list};
use crate::text::Units;

const FAULTY: &str = r#"{"resourceType": "Patient",
  "name": [{"text": "😀"}], "active": "true",
  "gendr": "female",
  "multipleBirthInteger": "2"
}"#;

/// Those on offer where `at` is in the text.
fn actions(editor: &mut Editor, at: &str, only: Value) -> Vec<Value> {
    editor.open("a.json", FAULTY);
    let position = Units::Utf16.position(FAULTY, FAULTY.find(at).unwrap());
    let mut params = editor.document("a.json");
    params["range"] = json!({"start": position, "end": position});
    params["context"] = json!({"diagnostics": [], "only": only});
    list(&editor.request("textDocument/codeAction", params))
}

/// Those on offer in the whole of an open document.
fn everywhere(editor: &mut Editor, name: &str, context: Value) -> Vec<Value> {
    let mut params = editor.document(name);
    params["range"] =
        json!({"start": {"line": 0, "character": 0}, "end": {"line": 99, "character": 0}});
    params["context"] = context;
    list(&editor.request("textDocument/codeAction", params))
}

fn applied(editor: &Editor, action: &Value) -> String {
    Units::Utf16.apply(FAULTY, &list(&action["edit"]["changes"][editor.uri("a.json")]))
}

#[test]
fn a_finding_offers_its_own_fix_and_only_a_safe_one_is_preferred() {
    let mut editor = Editor::plain();
    for (wrong, right, is_safe) in [("\"true\"", "true", true), ("gendr", "gender", false)] {
        let [fix] = &actions(&mut editor, wrong, json!(["quickfix"]))[..] else {
            panic!("{wrong}")
        };
        assert_eq!(applied(&editor, fix), FAULTY.replace(wrong, right));
        assert_eq!(fix["isPreferred"], is_safe);
        assert_eq!(list(&fix["diagnostics"]).len(), 1);
    }
    assert!(actions(&mut editor, "Patient", json!(["quickfix"])).is_empty());
}

#[test]
fn fix_all_makes_the_safe_fixes_and_no_guess() {
    let mut editor = Editor::plain();
    for only in [json!(null), json!(["source"]), json!(["source.fixAll"])] {
        let [all] = &actions(&mut editor, "Patient", only)[..] else { panic!() };
        assert_eq!(all["kind"], "source.fixAll.ebm-validate");
        assert_eq!(applied(&editor, all), FAULTY.replace("\"true\"", "true").replace("\"2\"", "2"));
    }
    assert!(actions(&mut editor, "true", json!(["refactor", "source.fix"])).is_empty());
}

#[test]
fn an_edit_names_its_version_if_the_client_can_check_it() {
    let mut editor =
        Editor::with(json!({"workspace": {"workspaceEdit": {"documentChanges": true}}}));
    let fix = &actions(&mut editor, "true", json!(["quickfix"]))[0];
    let document = json!({"uri": editor.uri("a.json"), "version": 1});
    assert_eq!(fix["edit"]["documentChanges"][0]["textDocument"], document);
}

#[test]
fn fix_all_is_not_worked_out_for_a_move_of_the_cursor() {
    const AUTOMATIC: u8 = 2;
    let mut editor = Editor::plain();
    editor.open("a.json", FAULTY);
    let context = json!({"diagnostics": [], "triggerKind": AUTOMATIC});
    let offered = everywhere(&mut editor, "a.json", context);
    assert_eq!(offered.iter().map(|it| &it["kind"]).collect::<Vec<_>>(), ["quickfix"; 3]);
}

#[test]
fn slips_of_syntax_xml_and_streams_are_fixed_too() {
    let patient = |members: &str| format!(r#"{{"resourceType": "Patient", {members}}}"#);
    let xml = |first: &str, second: &str| {
        format!(r#"<Patient xmlns="http://hl7.org/fhir">{first}{second}</Patient>"#)
    };
    let (id, gender) = (r#"<id value="a"/>"#, r#"<gender value="male"/>"#);
    let stream = |active: &str| [patient(r#""id": "é""#), patient(active)].join("\r\n");
    let mut editor = Editor::plain();
    for (name, wrong, right) in [
        ("a.json", patient(r#""active": true,"#), patient(r#""active": true"#)),
        ("a.xml", xml(id, &gender.replace("male", "Male")), xml(id, gender)),
        ("a.ndjson", stream(r#""active": "true""#), stream(r#""active": true"#)),
    ] {
        editor.open(name, &wrong);
        for kind in ["quickfix", "source.fixAll"] {
            let offered = everywhere(&mut editor, name, json!({"diagnostics": [], "only": [kind]}));
            let action = offered.last().unwrap_or_else(|| panic!("no {kind} in {name}"));
            let edits = list(&action["edit"]["changes"][editor.uri(name)]);
            assert_eq!(Units::Utf16.apply(&wrong, &edits), right);
        }
    }
}

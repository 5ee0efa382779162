use serde_json::{Value, json};

use crate::editor::{Editor, PROFILED, patient_profile};
use crate::text::{CURSOR, Units};

fn hover(editor: &mut Editor, name: &str, marked: &str) -> String {
    let hover = editor.ask_at("textDocument/hover", name, marked);
    hover["contents"]["value"].as_str().unwrap_or_else(|| panic!("{marked}")).to_owned()
}

#[track_caller]
fn assert_says(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "{part} is not in {text}");
    }
}

#[test]
fn hover_gives_the_type_cardinality_and_binding_in_either_format() {
    let mut editor = Editor::plain();
    for (name, marked) in [
        ("a.json", r#"{"resourceType": "Evidence", "sta‸tus": "active"}"#),
        (
            "unfinished.json",
            r#"{"resourceType": "Evidence", "note": [{"text"}] "status": "act‸ive", "#,
        ),
        ("no-value.json", r#"{"resourceType": "Evidence", "sta‸tus": }"#),
        ("b.xml", r#"<Evidence xmlns="http://hl7.org/fhir"><status val‸ue="active"/></Evidence>"#),
        ("a.xml", r#"<Evidence xmlns="http://hl7.org/fhir"><sta‸tus value="active"/></Evidence>"#),
    ] {
        let parts = ["Evidence.status", "Type: code", "1..1", "publication-status", "(required)"];
        assert_says(&hover(&mut editor, name, marked), &parts);
    }
}

#[test]
fn hover_goes_by_the_profile_and_keeps_its_text_as_text() {
    let mut editor =
        Editor::with(json!({"textDocument": {"hover": {"contentFormat": ["markdown"]}}}));
    let invariant =
        json!({"key": "own-1", "severity": "error", "human": "a [b](c) <d>", "expression": "true"});
    let name = json!({"id": "Patient.name", "min": 1, "max": "2", "constraint": [invariant]});
    editor.write("guide/p.json", &patient_profile(json!([name])));
    editor.write("ebm-validate.toml", PROFILED);

    let text =
        hover(&mut editor, "a.json", r#"{"resourceType": "Patient", "n‸ame": [{"text": "a"}]}"#);
    assert_says(&text, &["`HumanName`", "`1..2`", "Participant", r"`own-1` (a \[b\](c) \<d\>)"]);
}

#[test]
fn hover_gives_the_display_of_a_code() {
    let mut editor = Editor::plain();
    let coded = r#"{"resourceType": "Evidence", "statistic": [{"statisticType": {"coding": [
        {"system": "http://terminology.hl7.org/CodeSystem/statistic-type", "code": "C16‸932"}]}}]}"#;
    assert_says(&hover(&mut editor, "a.json", coded), &["C16932 (Odds Ratio)"]);
    let bare = r#"{"resourceType": "Patient", "gender": "fe‸male"}"#;
    assert_says(&hover(&mut editor, "a.json", bare), &["female (Female)"]);
}

#[test]
fn a_definition_in_the_same_file_is_found() {
    let mut editor = Editor::plain();
    for marked in [
        r##"{"resourceType": "Patient", "contained": [{"resourceType": "Organization", "id": "it"}],
            "managingOrganization": {"reference": "#i‸t"}}"##,
        r##"{"resourceType": "Patient", "managingOrganization": {"refer‸ence": "#it"}
            "contained": [{"resourceType": "Organization", "id": "it", "##,
        r#"{"resourceType": "PlanDefinition", "goal": [{"id": "other"}, {"id": "it"}],
            "action": [{"action": [{"goalId": ["other", "i‸t"]}]}]}"#,
        r#"{"resourceType": "Bundle", "entry": [
            {"fullUrl": "urn:uuid:1", "resource": {"resourceType": "Organization", "id": "it"}},
            {"resource": {"resourceType": "Patient", "managingOrganization": {"reference": "urn:‸uuid:1"}}}]}"#,
    ] {
        let location = editor.ask_at("textDocument/definition", "a.json", marked);
        let text = marked.replace(CURSOR, "");
        let start = text.find(r#""id": "it""#).unwrap() + r#""id": "#.len();
        assert_eq!(location["uri"], editor.uri("a.json"), "{marked}");
        assert_eq!(location["range"]["start"], Units::Utf16.position(&text, start));
    }
}

#[test]
fn a_definition_in_another_file_is_found() {
    let mut editor = Editor::plain();
    let files = [
        (
            "sub/a.json",
            "a",
            "{\"resourceType\": \"Organization\",\n\"name\": \"😀\", \"id\": \"a\"}",
        ),
        ("b.xml", "b/_history/2", r#"<Organization><id value="b"/></Organization>"#),
        ("c.ndjson", "c", "{}\n{\"resourceType\": \"Organization\", \"id\": \"c\"}"),
        (
            "d.xml",
            "d",
            r#"<Bundle><entry><resource><Organization><id value="d"/></Organization></resource></entry></Bundle>"#,
        ),
    ];
    for (name, _, text) in &files {
        editor.write(name, text);
    }
    let definition = |editor: &mut Editor, id: &str| {
        let reference = json!({"reference": format!("Organiz‸ation/{id}")});
        let marked = json!({"resourceType": "Patient", "managingOrganization": reference});
        editor.ask_at("textDocument/definition", "patient.json", &marked.to_string())
    };
    for (name, id, text) in files {
        let location = definition(&mut editor, id);
        assert_eq!(location["uri"], editor.uri(name));
        assert_eq!(Units::Utf16.slice(text, &location["range"]).trim_matches('"'), &id[..1]);
    }
    assert_eq!(definition(&mut editor, "absent"), Value::Null);
}

#[test]
fn hover_lists_the_slices_of_an_array_and_names_that_of_an_item() {
    let slicing = json!({"discriminator": [{"type": "value", "path": "use"}], "rules": "open"});
    let mut editor = Editor::plain();
    editor.write("ebm-validate.toml", PROFILED);
    let elements = json!([
        {"id": "Patient.name", "slicing": slicing},
        {"id": "Patient.name:legal", "sliceName": "legal", "min": 1, "max": "1"},
        {"id": "Patient.name:legal.use", "fixedCode": "official"},
    ]);
    editor.write("guide/p.json", &patient_profile(elements));
    for (member, is_named) in [
        (r#""na‸me": [{"use": "old"}]"#, true),
        (r#""name": [‸{"use": "official"}]"#, true),
        (r#""name": [‸{"use": "old"}]"#, false),
    ] {
        let text =
            hover(&mut editor, "a.json", &format!(r#"{{"resourceType": "Patient", {member}}}"#));
        assert_eq!(text.contains("Slice: legal (1..1 in Participant)"), is_named, "{text}");
    }
}

#[test]
fn a_definition_is_found_from_xml() {
    let marked = r##"<Patient xmlns="http://hl7.org/fhir">
        <contained><Organization><id value="it"/></Organization></contained>
        <managingOrganization><reference value="#i‸t"/></managingOrganization></Patient>"##;
    let location = Editor::plain().ask_at("textDocument/definition", "a.xml", marked);
    assert_eq!(location["range"]["start"]["line"], 1);
    assert_eq!(Units::Utf16.slice(marked, &location["range"]).trim_matches('"'), "it");
}

#[test]
fn references_are_looked_for_in_the_folders_that_the_editor_has_now() {
    let marked =
        r#"{"resourceType": "Patient", "managingOrganization": {"reference": "Organization/‸o"}}"#;
    let mut editor = Editor::plain();
    editor.write("o.json", r#"{"resourceType": "Organization", "id": "o"}"#);
    let found = editor.ask_at("textDocument/definition", "sub/a.json", marked);
    assert_eq!(found["uri"], editor.uri("o.json"));

    let event = json!({"added": [], "removed": [{"uri": editor.uri(""), "name": "root"}]});
    editor.notify("workspace/didChangeWorkspaceFolders", json!({"event": event}));
    assert_eq!(editor.ask_at("textDocument/definition", "sub/a.json", marked), Value::Null);
}

#[test]
fn any_line_of_ndjson_can_be_asked_about() {
    let text =
        "{\"resourceType\": \"Basic\"}\n{\"resourceType\": \"Patient\", \"gen‸der\": \"male\"}\n";
    let hover = Editor::plain().ask_at("textDocument/hover", "a.ndjson", text);
    assert!(hover["contents"]["value"].as_str().unwrap().starts_with("Patient.gender"), "{hover}");
    assert_eq!(hover["range"]["start"], json!({"line": 1, "character": 28}));
}

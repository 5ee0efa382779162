use serde_json::{Value, json};

use crate::editor::{Editor, PROFILED, list, patient_profile};
use crate::text::{CURSOR, Units};

const EBM: &str = "http://hl7.org/fhir/uv/ebm/StructureDefinition";
const MARITAL: &str = "http://terminology.hl7.org/CodeSystem/v3-MaritalStatus";

/// The start of a resource, whose brace is still open.
fn unfinished(type_name: &str, rest: &str) -> String {
    format!(r#"{{"resourceType": "{type_name}", {rest}"#)
}

fn items(editor: &mut Editor, marked: &str) -> Vec<Value> {
    let mut items = list(&editor.ask_at("textDocument/completion", "a.json", marked));
    items.sort_by_key(|item| item["sortText"].as_str().unwrap().to_owned());
    items
}

fn labels(editor: &mut Editor, marked: &str) -> Vec<String> {
    items(editor, marked).iter().map(|item| item["label"].as_str().unwrap().to_owned()).collect()
}

fn has(labels: &[String], label: &str) -> bool {
    labels.iter().any(|it| it == label)
}

/// The text after the item with this label has been chosen.
fn accept(editor: &mut Editor, marked: &str, label: &str) -> String {
    let items = items(editor, marked);
    let item = items.iter().find(|it| it["label"] == label).unwrap_or_else(|| panic!("{marked}"));
    let mut edits = item["additionalTextEdits"].as_array().cloned().unwrap_or_default();
    edits.push(item["textEdit"].clone());
    Units::Utf16.apply(&marked.replace(CURSOR, ""), &edits)
}

fn profiled(elements: Value) -> Editor {
    let editor = Editor::plain();
    editor.write("guide/p.json", &patient_profile(elements));
    editor.write("ebm-validate.toml", PROFILED);
    editor
}

#[test]
fn required_keys_come_first_and_those_that_are_there_are_left_out() {
    let mut editor = Editor::plain();
    let keys = labels(&mut editor, &unfinished("Evidence", r#""title": "a", "‸"#));
    assert_eq!(keys[..2], ["status", "variableDefinition"]);
    assert!(has(&keys, "statistic") && !has(&keys, "title"));

    let meta = format!(r#""meta": {{"profile": ["{EBM}/single-study-evidence"]}}, ‸"#);
    assert!(has(&labels(&mut editor, &unfinished("Evidence", &meta))[..3], "synthesisType"));
}

#[test]
fn what_a_profile_forbids_is_left_out() {
    let mut editor = profiled(json!([
        {"id": "Patient.photo", "max": "0"},
        {"id": "Patient.deceased[x]", "type": [{"code": "boolean"}]},
    ]));
    let keys = labels(&mut editor, &unfinished("Patient", r#""multipleBirthInteger": 1, ‸"#));
    assert!(has(&keys, "deceasedBoolean"));
    for absent in ["photo", "deceasedDateTime", "multipleBirthBoolean"] {
        assert!(!has(&keys, absent), "{absent}");
    }
}

#[test]
fn an_item_goes_by_the_rules_of_its_slice() {
    let slicing = json!({"discriminator": [{"type": "value", "path": "use"}], "rules": "open"});
    let mut editor = profiled(json!([
        {"id": "Patient.name", "slicing": slicing},
        {"id": "Patient.name:legal", "sliceName": "legal"},
        {"id": "Patient.name:legal.use", "fixedCode": "official"},
        {"id": "Patient.name:legal.family", "min": 1},
        {"id": "Patient.name:legal.text", "max": "0"},
    ]));
    let name = |kind: &str| unfinished("Patient", &format!(r#""name": [{{"use": "{kind}", "‸"#));
    let keys = labels(&mut editor, &name("official"));
    assert!(keys[0] == "family" && !has(&keys, "text"));
    assert!(has(&labels(&mut editor, &name("nickname")), "text"));
}

#[test]
fn what_is_chosen_fits_the_text_around_it() {
    let mut editor = Editor::plain();
    for (before, label, after) in [
        (r#""gen‸"}"#, "gender", r#""gender": ""}"#),
        (r#""na‸"#, "name", r#""name": [{}]"#),
        (r#""gen‸dr": "male"}"#, "gender", r#""gender": "male"}"#),
        (
            "\"id\": \"😀\" ‸\n\"active\": true}",
            "gender",
            "\"id\": \"😀\", \"gender\": \"\",\n\"active\": true}",
        ),
        (r#""gender": "f‸}"#, "female", r#""gender": "female"}"#),
        (r#""active": ‸}"#, "true", r#""active": true}"#),
        (
            r#""contact": [{}, {"name": {"use": "‸"#,
            "old",
            r#""contact": [{}, {"name": {"use": "old""#,
        ),
        (r#""gender": "male", "_gender": {‸"#, "id", r#""gender": "male", "_gender": {"id": """#),
        (
            r#""contained": [{"resourceType": ‸"#,
            "Group",
            r#""contained": [{"resourceType": "Group""#,
        ),
    ] {
        let accepted = accept(&mut editor, &unfinished("Patient", before), label);
        assert_eq!(accepted, unfinished("Patient", after));
    }
}

#[test]
fn a_code_comes_as_a_whole_coding_wherever_it_is_begun() {
    let mut editor = Editor::plain();
    let whole = json!({"coding": [{"system": MARITAL, "code": "M", "display": "Married"}]});
    for begun in [
        "‸",
        "{‸}",
        r#"{"coding": ‸}"#,
        r#"{"coding": [‸]}"#,
        r#"{"coding": [{‸}]}"#,
        r#"{"coding": [{"code": "‸"}]}"#,
        &format!(
            r#"{{"coding": [{{"system": "{MARITAL}", "code": "D‸", "display": "Divorced"}}]}}"#
        ),
    ] {
        let marked = unfinished("Patient", &format!(r#""maritalStatus": {begun}}}"#));
        let accepted: Value = serde_json::from_str(&accept(&mut editor, &marked, "M")).unwrap();
        assert_eq!(accepted["maritalStatus"], whole, "{begun}");
    }
}

#[test]
fn a_code_can_be_found_by_its_display() {
    let marked =
        unfinished("Evidence", r#""statistic": [{"statisticType": {"coding": [{"code": "‸"#);
    let details = json!({"completion": {"completionItem": {"labelDetailsSupport": true}}});
    let items = items(&mut Editor::with(json!({"textDocument": details})), &marked);
    let item = items.iter().find(|it| it["label"] == "C16932").unwrap();
    assert_eq!([&item["detail"], &item["labelDetails"]["description"]], ["Odds Ratio"; 2]);
    assert_eq!(item["filterText"], r#""C16932 Odds Ratio""#);
}

#[test]
fn only_the_profiles_and_extensions_that_fit_are_offered() {
    let mut editor = Editor::plain();
    let [profile, role] = ["single-study-evidence", "variable-definition-variable-role-code"]
        .map(|id| format!("{EBM}/{id}"));
    let mut offers = |type_name: &str, rest: &str, url: &str| {
        has(&labels(&mut editor, &unfinished(type_name, rest)), url)
    };
    assert!(offers("Evidence", r#""meta": {"profile": ["‸"#, &profile));
    assert!(!offers("Group", r#""meta": {"profile": ["‸"#, &profile));
    assert!(offers("Evidence", r#""variableDefinition": [{"extension": [{"url": "‸"#, &role));
    assert!(offers("Evidence", r#""variableDefinition": [{"extension": [‸"#, &role));
    assert!(!offers("Evidence", r#""variableDefinition": [{"modifierExtension": [‸"#, &role));
    assert!(!offers("Evidence", r#""extension": [{"url": "‸"#, &role));

    let begun = format!(r#""variableDefinition": [{{"extension": [{{"url": "{role}", ‸"#);
    assert!(offers("Evidence", &begun, "valueCode") && !offers("Evidence", &begun, "valueString"));
}

#[test]
fn references_are_to_resources_of_an_allowed_type() {
    let mut editor = Editor::plain();
    editor.write("groups/g.json", r#"{"resourceType": "Group", "id": "adults"}"#);
    editor.write("p.json", r#"{"resourceType": "Patient", "id": "ada"}"#);
    editor.write("v.xml", r#"<EvidenceVariable><id value="falls"/></EvidenceVariable>"#);
    editor.open("unsaved.json", r#"{"resourceType": "Group", "id": "new"}"#);
    let marked = unfinished(
        "Evidence",
        r#""contained": [{"resourceType": "Group", "id": "own"}],
        "variableDefinition": [{"observed": {"reference": "‸"#,
    );
    let expected = ["#own", "Group/adults", "Group/new", "EvidenceVariable/falls"];
    assert_eq!(labels(&mut editor, &marked), expected);
}

#[test]
fn a_file_without_a_type_gets_only_the_way_to_name_one() {
    let mut editor = Editor::plain();
    assert_eq!(labels(&mut editor, "{‸}"), ["resourceType"]);
    assert!(has(&labels(&mut editor, r#"{"resourceType": "Ev‸"#), "Evidence"));
    assert!(labels(&mut editor, r#"{"name": "a", "‸"}"#).is_empty());
}

#[test]
fn a_snippet_leaves_the_caret_in_the_value() {
    let snippets = json!({"completion": {"completionItem": {"snippetSupport": true}}});
    let mut editor = Editor::with(json!({"textDocument": snippets}));
    let accepted = accept(&mut editor, &unfinished("Patient", "‸"), "name");
    assert_eq!(accepted, unfinished("Patient", r#""name": [{$0}]"#));
}

#[test]
fn hl7s_own_extensions_are_offered_after_those_made_for_the_place() {
    let core = |id: &str| format!("http://hl7.org/fhir/StructureDefinition/{id}");
    let marked = unfinished("Patient", r#""_birthDate": {"extension": [{"url": "‸"#);
    let urls = labels(&mut Editor::plain(), &marked);
    let rank = |id| urls.iter().position(|it| *it == core(id)).unwrap();
    assert!(rank("patient-birthTime") < rank("data-absent-reason"));
    assert!(!has(&urls, &core("patient-religion")));
}

#[test]
fn a_profile_of_another_release_is_offered_unless_the_release_is_pinned() {
    let of_later_release = |editor: &mut Editor| {
        let items = items(editor, &unfinished("Evidence", r#""meta": {"profile": ["‸"#));
        items.iter().any(|it| it["detail"].as_str().unwrap().contains(", in FHIR 6.0.0"))
    };
    let mut editor = Editor::plain();
    assert!(of_later_release(&mut editor));
    editor.write("ebm-validate.toml", "fhir-version = 'r5'");
    assert!(!of_later_release(&mut editor));
}

#[test]
fn the_codes_of_a_preferred_binding_are_offered() {
    let value_set = "http://hl7.org/fhir/ValueSet/publication-status";
    let binding = json!({"strength": "preferred", "valueSet": value_set});
    let mut editor = profiled(json!([{"id": "Patient.identifier.value", "binding": binding}]));
    let marked = unfinished("Patient", r#""identifier": [{"value": "‸"#);
    assert_eq!(labels(&mut editor, &marked), ["draft", "active", "retired", "unknown"]);
}

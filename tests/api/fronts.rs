//! The command, the library and the language server give the same findings and the same fixes.
//! `python/tests/test_fronts.py` holds the Python package to the same project.

use std::fs;
use std::path::Path;
use std::process::Command;

use ebm_validate::{Applicability, File, Validator};
use serde_json::{Value, json};

use crate::editor::{BINARY, Editor, list};
use crate::text::Units;

/// In the order in which the command takes them.
const FILES: [&str; 7] = [
    "ada.xml",
    "child.json",
    "export.ndjson",
    "group.json",
    "imported/a.json",
    "trials/a.json",
    "tsconfig.json",
];

fn original(name: &str) -> String {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/api/fronts");
    fs::read_to_string(folder.join(name)).unwrap()
}

/// An editor whose folder holds a copy of the project.
fn editor() -> Editor {
    let editor = Editor::with(json!({"textDocument": {"diagnostic": {}}}));
    for name in FILES.into_iter().chain(["ebm-validate.toml", "baseline.json"]) {
        editor.write(name, &original(name));
    }
    editor
}

fn run_command(folder: &Path, flags: &[&str]) -> Vec<Value> {
    let mut command = Command::new(BINARY);
    command.current_dir(folder).arg(folder).args(["--format", "json"]).args(flags);
    let report: Value = serde_json::from_slice(&command.output().unwrap().stdout).unwrap();
    list(&report["results"])
}

/// Each front ends a help with its own name for a setting.
fn without_help(mut results: Vec<Value>) -> Vec<Value> {
    for issue in results.iter_mut().flat_map(|it| it["issues"].as_array_mut().unwrap()) {
        issue["help"].take();
    }
    results
}

fn of_issue(issue: &Value) -> String {
    let Value::Object(it) = issue else { unreachable!() };
    format!("{}:{} {} {} {}", it["line"], it["column"], it["severity"], it["id"], it["message"])
}

fn of_diagnostic(diagnostic: &Value) -> String {
    let number = |value: &Value| value.as_u64().unwrap();
    let start = &diagnostic["range"]["start"];
    of_issue(&json!({
        "line": number(&start["line"]) + 1,
        "column": number(&start["character"]) + 1,
        "severity": (["error", "warning", "info"][number(&diagnostic["severity"]) as usize - 1]),
        "id": diagnostic["code"],
        "message": diagnostic["message"].as_str().unwrap().split("\nhelp: ").next(),
    }))
}

#[test]
fn every_front_gives_the_same_findings() {
    let mut editor = editor();
    let of_command = run_command(editor.folder.path(), &[]);
    let rules: Vec<Value> =
        of_command.iter().flat_map(|it| list(&it["issues"])).map(|it| it["rule"].clone()).collect();
    for rule in ["binding", "cardinality", "reference", "release", "syntax", "type"] {
        assert!(rules.contains(&json!(rule)), "the project no longer shows {rule}: {rules:?}");
    }

    let validator = Validator::builder().config(editor.folder.path()).build().unwrap();
    let files = FILES.map(|name| File::found(editor.path(name).to_str().unwrap(), original(name)));
    let of_library = list(&json!(validator.validate_files(files)));
    assert_eq!(without_help(of_library), without_help(of_command.clone()));

    for name in FILES {
        let path = editor.path(name);
        let results =
            of_command.iter().filter(|it| Path::new(it["file"].as_str().unwrap()) == path);
        let expected: Vec<String> =
            results.flat_map(|it| list(&it["issues"])).map(|it| of_issue(&it)).collect();
        editor.open(name, &original(name));
        assert_eq!(
            editor.pull(name).iter().map(of_diagnostic).collect::<Vec<_>>(),
            expected,
            "{name}"
        );
    }
}

fn fixed_in(editor: &mut Editor, name: &str) -> String {
    editor.open(name, &original(name));
    let start = json!({"line": 0, "character": 0});
    let mut params = editor.document(name);
    params["range"] = json!({"start": start, "end": start});
    params["context"] = json!({"diagnostics": [], "only": ["source.fixAll"]});
    let actions = list(&editor.request("textDocument/codeAction", params));
    let edits = actions.first().map(|it| list(&it["edit"]["changes"][editor.uri(name)]));
    Units::Utf16.apply(&original(name), &edits.unwrap_or_default())
}

#[test]
fn every_front_makes_the_same_fixes() {
    let mut editor = editor();
    let of_editor = FILES.map(|name| fixed_in(&mut editor, name));

    let validator = Validator::builder().config(editor.folder.path()).build().unwrap();
    let of_library = FILES.map(|name| {
        let fixed = validator.fix(
            editor.path(name).to_str().unwrap(),
            &original(name),
            Applicability::Safe,
        );
        fixed.map_or_else(|| original(name), |fixed| fixed.text)
    });

    run_command(editor.folder.path(), &["--fix"]);
    let of_command = FILES.map(|name| fs::read_to_string(editor.path(name)).unwrap());
    assert!(of_command[2].contains(r#""gender": "male"}"#), "{}", of_command[2]);
    assert!(of_command[4].contains(r#""active": "true", "gender": "other""#), "{}", of_command[4]);
    assert_eq!(of_library, of_command);
    assert_eq!(of_editor, of_command);
}

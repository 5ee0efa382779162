//! A version 1 configuration: each key has its effect, which goes when the key is taken away.

use std::fs;
use std::path::Path;

use serde_json::json;
use walkdir::WalkDir;

use crate::support::{Folder, PARTICIPANT_URL, Run, text};

const CONFIGURATION: &str = include_str!("fixtures/version-1.toml");

fn run_with(configuration: &str, flags: &str) -> Run {
    let project = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released/fixtures/project");
    let mut folder = Folder::empty().file("ebm-validate.toml", configuration);
    for entry in WalkDir::new(&project).into_iter().map(Result::unwrap) {
        if entry.file_type().is_file() {
            let name = entry.path().strip_prefix(&project).unwrap().to_str().unwrap();
            folder = folder.file(name, fs::read(entry.path()).unwrap());
        }
    }
    folder.report(&format!("people drafts imported legacy {flags}"))
}

fn whole() -> Run {
    run_with(CONFIGURATION, "")
}

/// A run without the paragraph that has this text.
fn without(part: &str) -> Run {
    let (dropped, kept): (Vec<_>, Vec<_>) =
        CONFIGURATION.split("\n\n").partition(|paragraph| paragraph.contains(part));
    assert_eq!(dropped.len(), 1, "{part}");
    run_with(&kept.join("\n\n"), "")
}

#[test]
fn version() {
    assert_eq!(without("version = 1").stdout, whole().exits(1).stdout);
    run_with(&CONFIGURATION.replace("version = 1", "version = 9999"), "").exits(2);
}

#[test]
fn fhir_version() {
    assert_eq!(whole().each("fhirVersion"), ["4.3.0"; 3]);
    assert_eq!(without("fhir-version").each("fhirVersion"), ["5.0.0"; 3]);
}

#[test]
fn guides_and_profiles() {
    assert_eq!(whole().each("profiles"), [json!([PARTICIPANT_URL]), json!([]), json!([])]);
    assert_eq!(without("[[profiles]]").each("profiles")[0], json!([]));
    without("guides").exits(2);
}

#[test]
fn exclude() {
    let names = |run: Run| -> Vec<String> {
        run.each("file")
            .iter()
            .map(|it| text(it).rsplit(['/', '\\']).next().unwrap().into())
            .collect()
    };
    assert_eq!(names(whole()), ["ada.json", "export.json", "doctor.json"]);
    let all = ["ada.json", "draft.json", "export.json", "doctor.json", "new.template.json"];
    assert_eq!(names(without("exclude")), all);
}

#[test]
fn check_references_best_practice_and_severity() {
    let whole = whole();
    for (key, finding) in [
        ("check-references", "warning reference"),
        ("best-practice", "info dom-6"),
        ("[severity]", "warning cardinality"),
    ] {
        assert!(whole.has(finding) && !without(key).has(finding), "{key}");
    }
    let as_error = run_with(&CONFIGURATION.replace("\"info\"", "\"error\""), "");
    assert!(as_error.has("error dom-6"));
}

#[test]
fn deny_warnings() {
    assert_eq!(whole().exits(1).json()["summary"]["errors"], 0);
    without("deny-warnings").exits(0);
}

#[test]
fn ignores_by_rule_path_and_files() {
    let whole = whole();
    for (reason, finding) in [
        ("By rule", "error unknown-element"),
        ("By path", "error type"),
        ("By file", "error binding"),
    ] {
        assert!(!whole.has(finding) && without(reason).has(finding), "{reason}");
    }
}

#[test]
fn flags_win() {
    let flags =
        "--fhir-version r4 --check-references=false --best-practice=false --deny-warnings=false";
    let run = run_with(CONFIGURATION, flags).exits(0);
    assert_eq!(run.findings(), ["warning cardinality"]);
    assert_eq!(run.each("fhirVersion"), ["4.0.1"; 3]);
    assert_eq!(
        run_with(CONFIGURATION, &format!("{flags} --ignore cardinality")).findings(),
        [""; 0]
    );
}

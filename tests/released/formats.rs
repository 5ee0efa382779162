//! What programs read from each format.

use serde_json::{Value, json};

use crate::support::{Folder, Run, VALID, assert_includes, items};

const CORE: &str = "http://hl7.org/fhir/StructureDefinition";

fn run(format: &str) -> Run {
    Folder::with_samples().run(&format!("invalid.json warned.json --format {format}")).exits(1)
}

#[test]
fn pretty_is_the_default() {
    let pretty = run("pretty").prints("invalid.json:2:10").prints("[type]");
    assert_eq!(pretty.stdout, Folder::with_samples().run("invalid.json warned.json").stdout);
}

#[test]
fn short() {
    run("short")
        .prints("invalid.json:2:10: error[type] Patient.active: ")
        .prints("\nwarned.json:1:46: warning[profile] Patient.meta.profile[0]: ");
}

#[test]
fn json() {
    let folder = Folder::with_samples()
        .file("export.ndjson", format!("{VALID}\n{{\n"))
        .file("other/package.json", r#"{"name": "site"}"#);
    let report = folder.report("valid.json export.ndjson other --profile guide/participant.json");
    let participant = "http://trials.test/StructureDefinition/participant";
    let expected = json!({
        "results": [
            {
                "file": "valid.json", "resourceType": "Patient", "fhirVersion": "5.0.0",
                "profiles": [participant], "valid": false,
                "issues": [{
                    "severity": "error", "rule": "cardinality", "message": "<text>",
                    "path": "Patient", "line": 1, "column": 1, "profile": participant,
                }],
            },
            {"file": "export.ndjson", "line": 1},
            {
                "file": "export.ndjson", "line": 2, "resourceType": null, "fhirVersion": null,
                "profiles": [], "valid": false,
                "issues": [{"rule": "syntax", "path": "", "line": 2, "profile": null}],
            },
        ],
        "summary": {"resources": 3, "errors": 3, "warnings": 0, "skipped": 1, "notChecked": 0},
    });
    assert_includes(&report.json(), &expected);
    assert_eq!(report.json()["results"][0].get("line"), None);
    for issue in report.each("issues").iter().flat_map(items) {
        assert!(matches!(issue.get("help"), Some(Value::Null | Value::String(_))), "{issue}");
    }
}

#[test]
fn json_of_a_valid_file_and_of_a_warning() {
    let report = Folder::with_samples().report("valid.json warned.json").exits(0).json();
    let expected = json!({
        "results": [{"valid": true, "issues": []}, {"valid": true, "issues": [{"help": "<text>"}]}],
        "summary": {"resources": 2, "errors": 0, "warnings": 1},
    });
    assert_includes(&report, &expected);
}

#[test]
fn outcome() {
    let extension = |name: &str| format!("{CORE}/operationoutcome-{name}");
    let outcome = json!({
        "resourceType": "OperationOutcome",
        "extension": [{"url": extension("file"), "valueString": "invalid.json"}],
        "issue": [{
            "severity": "error", "code": "structure", "details": {"text": "<text>"},
            "expression": ["Patient.active"],
            "extension": [
                {"url": extension("issue-line"), "valueInteger": 2},
                {"url": extension("issue-col"), "valueInteger": 10},
                {"url": extension("message-id"), "valueString": "type"},
            ],
        }],
    });
    assert_includes(&Folder::with_samples().run("invalid.json --format outcome").json(), &outcome);
    let entries = json!([
        {"fullUrl": "<text>", "resource": outcome},
        {"resource": {"issue": [{"severity": "warning"}]}},
    ]);
    let bundle = json!({"resourceType": "Bundle", "type": "collection", "entry": entries});
    assert_includes(&run("outcome").json(), &bundle);
}

#[test]
fn sarif() {
    let location = json!({
        "logicalLocations": [{"fullyQualifiedName": "Patient.active"}],
        "physicalLocation": {
            "artifactLocation": {"uri": "invalid.json"},
            "region": {"startLine": 2, "startColumn": 10, "endLine": 2, "endColumn": 15},
        },
    });
    let expected = json!({"version": "2.1.0", "runs": [{
        "tool": {"driver": {"name": "ebm-validate"}},
        "columnKind": "unicodeCodePoints",
        "results": [
            {"ruleId": "type", "level": "error", "message": {"text": "<text>"}, "locations": [location]},
            {"ruleId": "profile", "level": "warning"},
        ],
    }]});
    assert_includes(&run("sarif").json(), &expected);
}

#[test]
fn github() {
    run("github")
        .prints("::error file=invalid.json,line=2,col=10,")
        .prints("title=type Patient.active::")
        .prints("\n::warning file=warned.json,line=1,col=46,");
}

#[test]
fn junit() {
    let run = run("junit")
        .prints(r#"<testsuites name="ebm-validate""#)
        .prints(r#"<testsuite name="invalid.json" tests="1" failures="1" errors="0""#)
        .prints(r#"<testcase name="invalid.json" classname="Patient" file="invalid.json""#)
        .prints(r#"<failure type="type" message=""#)
        .prints(r#"<testsuite name="warned.json" tests="1" failures="0" errors="0""#);
    assert_eq!(run.stdout.matches("<testcase ").count(), 2);
}

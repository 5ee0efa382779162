//! Each output format, and `--output`.

use insta::assert_snapshot;
use serde_json::json;

use crate::support::{
    BAD, GOOD, NONE, NOT_FHIR, Project, VALID, items, lines, powershell, report_on,
};

pub const FORMATS: [&str; 7] = ["pretty", "short", "json", "outcome", "sarif", "github", "junit"];
const ALL_FILES: &str = "bad.json export.ndjson good.json wide.json";

fn project() -> Project {
    Project::new()
        .file("bad.json", BAD)
        .file("export.ndjson", lines(&[VALID, r#"{"resourceType":"Patient",}"#]))
        .file("good.json", GOOD)
        .file("wide.json", powershell(VALID))
}

#[test]
fn each_format_is_as_its_snapshot() {
    let project = project();
    for format in FORMATS {
        let run = project.run(&format!("{ALL_FILES} --format {format}")).exits(1).says_nothing();
        // SARIF ends with this program's version and the text of its rules.
        assert_snapshot!(format, run.stdout.split("\"tool\":").next().unwrap());
    }
}

#[test]
fn the_outcome_of_one_resource_stands_alone_and_several_make_a_bundle() {
    let project = project().file("package.json", NOT_FHIR);
    for (files, resource_type) in [
        ("bad.json", "OperationOutcome"),
        ("good.json", "OperationOutcome"),
        ("package.json --skip-non-fhir", "OperationOutcome"),
        (ALL_FILES, "Bundle"),
    ] {
        let outcome = project.run(&format!("{files} --format outcome"));
        assert_eq!(outcome.json()["resourceType"], resource_type);
        for release in ["r4", "r4b", "r5", "r6"] {
            let arguments = format!("- --format json --fhir-version {release}");
            project.run_with_input(&arguments, &*outcome.stdout).exits(0).finds(NONE);
        }
    }
}

#[test]
fn sarif_describes_each_rule_that_it_reports() {
    let sarif = project().run(&format!("{ALL_FILES} --format sarif")).json();
    let driver = &sarif["runs"][0]["tool"]["driver"];
    let ids: Vec<_> = items(&driver["rules"]).iter().map(|rule| rule["id"].clone()).collect();
    assert_eq!(ids, ["binding", "syntax", "unknown-element"]);
    assert_eq!(driver["version"], env!("CARGO_PKG_VERSION"));
}

#[test]
fn a_report_without_results_is_still_a_whole_document() {
    let project = project().file("package.json", NOT_FHIR);
    assert_eq!(project.run("good.json --format sarif").json()["runs"][0]["results"], json!([]));
    let report = project.report("package.json --skip-non-fhir").json();
    assert_eq!((&report["results"], &report["summary"]["skipped"]), (&json!([]), &json!(1)));
}

#[test]
fn junit_fails_a_warning_only_if_warnings_are_denied() {
    project().run("wide.json --format junit").prints("failures=\"0\"");
    project().run("wide.json --format junit --deny-warnings").prints("failures=\"1\"");
}

#[test]
fn a_repeated_mistake_is_counted_for_people_and_listed_for_programs() {
    let patient = json!({"resourceType": "Patient", "name": vec![json!({"text": 1}); 10]});
    let project = Project::new().file("a.json", patient.to_string());
    let shown = |flags| project.run(&format!("a.json {flags}")).stdout.matches("[type]").count();
    assert_eq!([shown(""), shown("--format short"), shown("--show-repeats")], [3, 3, 10]);
    project.run("a.json").prints("7 more like this").prints("10 errors");
    assert_eq!(report_on("a.json", patient.to_string()).issues().len(), 10);
}

#[test]
fn output_takes_the_report_and_leaves_a_summary() {
    let project = project();
    for format in FORMATS {
        let arguments = format!("bad.json --format {format}");
        let run = project.run(&format!("{arguments} --output report")).exits(1);
        assert_eq!(run.says("2 errors").stdout, "");
        assert_eq!(project.read("report"), project.run(&arguments).stdout);
    }
    project.run("bad.json --output report --quiet").says_nothing();
    project.run("bad.json --output -").prints("2 errors").says_nothing();
}

#[test]
fn a_report_that_cannot_be_written_fails_the_run() {
    project().run("good.json --output absent/report").exits(2).says("cannot write absent/report");
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_fails_the_run_however_long_the_report() {
    for resources in [1, 2000] {
        let project = Project::new().file("a.ndjson", lines(&vec![VALID; resources]));
        project.report("a.ndjson --output /dev/full").exits(2).says("cannot write the report");
    }
}

#[test]
fn an_outcomes_expression_is_always_fhirpath() {
    let resource = r#"{"resourceType": "Patient", "name": [{"my key (1)": 1, "text": "A"}],
        "text": {"status": "generated", "div": "<p>"}}"#;
    let project = Project::new().file("a.json", resource);
    let outcome = project.run("a.json --format outcome").json();
    let expressions: Vec<_> =
        items(&outcome["issue"]).iter().map(|it| &it["expression"][0]).collect();
    assert_eq!(expressions, ["Patient.name[0]", "Patient.text.`div`"]);
    for expression in expressions {
        project
            .run(&format!("eval {}.exists() a.json", expression.as_str().unwrap()))
            .prints("true");
    }
}

#[test]
fn sarif_has_what_code_scanning_needs_and_no_links_from_a_users_text() {
    let resource = r#"{"resourceType": "Patient", "gender": "[a](http://b.test)", "name": {}}"#;
    let run = Project::new().file("a.json", resource).run("a.json --format sarif");
    let sarif = &run.json()["runs"][0];
    assert_eq!(sarif["invocations"][0]["executionSuccessful"], true);
    let rule = &sarif["tool"]["driver"]["rules"][0];
    assert!(rule["fullDescription"]["text"].is_string() && rule["help"]["text"].is_string());
    let message = sarif["results"][0]["message"]["text"].as_str().unwrap();
    assert!(message.contains("[a] (http://b.test)"), "{message}");
}

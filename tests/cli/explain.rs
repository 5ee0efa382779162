//! `explain`, and the examples that it shows.

use serde_json::Value;

use crate::support::*;

fn kinds() -> Vec<Value> {
    let lines = Project::new().run("explain --examples").exits(0).stdout;
    lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// The issues of `resource` when it is validated as the kind's example is.
fn issues_of(kind: &Value, resource: &str) -> Vec<Value> {
    let name = if resource.trim_start().starts_with('<') { "example.xml" } else { "example.json" };
    let mut project = Project::new().file(name, resource);
    for file in kind["otherFiles"].as_array().unwrap() {
        project = project.file(text(&file[0]), text(&file[1]));
    }
    let arguments: Vec<&str> = kind["arguments"].as_array().unwrap().iter().map(text).collect();
    let run = project.report(&format!("{name} {}", arguments.join(" ")));
    run.issues()
}

/// What is wrong with a kind's example, if anything.
fn fault_of_example(kind: &Value) -> Option<String> {
    let ids = |issues: &[Value]| issues.iter().map(|it| it["id"].to_string()).collect::<Vec<_>>();
    let example = text(&kind["example"]);
    let before = issues_of(kind, example);
    let Some(issue) = before.iter().find(|issue| issue["id"] == kind["id"]) else {
        return Some(format!("the example gets only {:?}", ids(&before)));
    };
    if issue.get("fix").is_some() && kind["hasFix"] == false {
        return Some("it has a fix, and does not declare one".to_owned());
    }
    let corrected = example.replacen(text(&kind["correction"][0]), text(&kind["correction"][1]), 1);
    let after = issues_of(kind, &corrected);
    if after.iter().any(|issue| issue["id"] == kind["id"] || issue["severity"] == "error") {
        return Some(format!("the corrected example still gets {:?}", ids(&after)));
    }
    None
}

#[test]
fn each_example_gets_its_finding_and_its_correction_mends_it() {
    // KIND=value/ runs only the kinds whose ids start so.
    let prefix = std::env::var("KIND").unwrap_or_default();
    let mut faults = Vec::new();
    for kind in kinds().iter().filter(|kind| kind["example"] != "") {
        let id = text(&kind["id"]);
        if id.starts_with(&prefix) {
            faults.extend(fault_of_example(kind).map(|fault| format!("{id}: {fault}")));
        }
    }
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn every_kind_in_the_source_is_listed_once() {
    let declaration =
        regex::Regex::new(r#"(?m)^ +[A-Z_0-9]+ = "([a-z0-9/-]+)", (Error|Warning|Info) \{"#)
            .unwrap();
    let mut declared = Vec::new();
    for entry in walkdir::WalkDir::new(concat!(env!("CARGO_MANIFEST_DIR"), "/src")) {
        let source = std::fs::read_to_string(entry.unwrap().path()).unwrap_or_default();
        declared.extend(declaration.captures_iter(&source).map(|found| found[1].to_owned()));
    }
    let mut listed: Vec<String> = kinds().iter().map(|kind| text(&kind["id"]).to_owned()).collect();
    declared.sort();
    listed.sort();
    assert_eq!(declared, listed);
    listed.dedup();
    assert_eq!(declared, listed, "two kinds have one id");
}

#[test]
fn a_rule_is_explained_by_all_its_kinds() {
    Project::new()
        .run("explain value")
        .exits(0)
        .prints("value/date (error)")
        .prints("Not reported:");
}

#[test]
fn a_corrected_invariant_shows_both_texts_and_the_reason() {
    Project::new()
        .run("explain pld-3")
        .exits(0)
        .prints("goalId.all($this in %context.goal.id)")
        .prints("where((goalId in %context.goal.id).not())")
        .prints("two goals");
}

#[test]
fn an_evidence_check_is_explained_in_words_with_its_examples() {
    Project::new().run("explain stat-level").exits(0).prints("level").prints("\"level\": 95");
}

#[test]
fn an_unknown_rule_gets_a_suggestion() {
    Project::new().run("explain cardinalty").exits(2).says("\"cardinality\"");
}

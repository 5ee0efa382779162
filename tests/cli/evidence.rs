//! The checks on evidence that is spread over several files.

use serde_json::{Value, json};

use crate::support::*;

fn evidence(id: &str, statistic: Value) -> String {
    let population = json!({"variableRole": {"text": "population"}, "description": id});
    let evidence = json!({
        "resourceType": "Evidence", "id": id, "status": "active",
        "variableDefinition": [population], "statistic": [statistic],
    });
    evidence.to_string()
}

/// A report of 21 and 17 affected, and of this total.
fn project(total: Value) -> Project {
    let entries =
        ["Drug", "Placebo", "Total"].map(|id| json!({"reference": format!("Evidence/{id}")}));
    let report = json!({
        "resourceType": "Composition", "status": "final", "type": {"text": "report"}, "title": "Results",
        "date": "2026-01-15", "author": [{"display": "Review team"}], "section": [{"entry": entries}],
    });
    Project::new()
        .file("report.json", report.to_string())
        .file("drug.json", evidence("Drug", count(21)))
        .file("placebo.json", evidence("Placebo", count(17)))
        .file("total.json", evidence("Total", total))
}

fn count(value: u32) -> Value {
    json!({"statisticType": {"text": "count"}, "quantity": {"value": value}})
}

fn rules(run: &Run) -> Vec<String> {
    run.issues().iter().map(|issue| text(&issue["rule"]).to_owned()).collect()
}

#[test]
fn other_files_are_read_only_with_check_references() {
    assert_eq!(rules(&project(count(83)).report(".")), NONE);
    assert_eq!(rules(&project(count(38)).report(". --check-references")), NONE);
    assert_eq!(rules(&project(count(83)).report(". --check-references")), ["stat-total"]);
}

#[test]
fn a_slip_that_its_own_file_shows_is_not_reported_again_by_the_report() {
    let mut total = count(83);
    total["description"] = "count = 38".into();
    assert_eq!(rules(&project(total).report(". --check-references")), ["stat-text"]);
}

//! `to-table`.

use crate::from_table::{BCG, from_table, rows_of};
use crate::support::*;

fn evidence(title: &str, estimate: &str) -> String {
    format!(
        r#"{{"resourceType":"Evidence","id":"a","title":"{title}","status":"active","variableDefinition":[{{"variableRole":"outcome"}}],
        "statistic":[{{"statisticType":{{"text":"mean difference"}},"quantity":{{"value":{estimate}}},"attributeEstimate":[
        {{"type":{{"text":"confidence interval"}},"range":{{"low":{{"value":-1.50}},"high":{{"value":0.50}}}}}},
        {{"type":{{"text":"p-value"}},"quantity":{{"value":0.4,"comparator":"<"}}}}]}}]}}"#
    )
}

#[test]
fn what_it_writes_is_read_back_as_the_same_review() {
    let review =
        from_table(BCG, "--measure rr --model reml --certainty low --rated-down imprecision")
            .stdout;
    let project = Project::new().file("review.json", &review);
    for name in ["results.csv", "results.xlsx"] {
        project.run(&format!("to-table review.json --output {name}")).exits(0).says("14 rows");
        assert_eq!(project.run(&format!("from-table {name} --model reml")).exits(0).stdout, review);
        project.run(&format!("to-table review.json --output {name}")).exits(0);
    }
}

#[test]
fn digits_stay_as_written_and_a_formula_stays_text() {
    let run =
        Project::new().file("a.json", evidence("=1+1", "-0.500")).run("to-table a.json").exits(0);
    let row = &rows_of(&run.stdout)[0];
    let cells =
        ["study", "measure", "estimate", "lower", "p", "findings"].map(|it| row[it].as_str());
    assert_eq!(cells, ["'=1+1", "md", "-0.500", "-1.50", "<0.4", ""]);
}

#[test]
fn a_row_carries_its_findings() {
    let run = Project::new().file("a.json", evidence("A", "5")).run("to-table a.json").exits(0);
    assert!(rows_of(&run.stdout)[0]["findings"].contains("[stat-outside-interval/estimate]"));
}

#[test]
fn a_file_that_cannot_be_read_is_named_and_the_others_are_written() {
    let project = Project::new()
        .file("a.json", evidence("A", "0"))
        .file("b.json", r#"{"resourceType":"Evid"#);
    let run = project.run("to-table .").exits(1).says("b.json");
    assert_eq!(rows_of(&run.stdout).len(), 1);
}

#[test]
fn a_users_own_table_is_not_replaced() {
    let project = Project::new().file("a.json", evidence("A", "0")).file("bcg.csv", BCG);
    project.run("to-table a.json --output bcg.csv").exits(2).says("--force");
    assert_eq!(project.read("bcg.csv"), BCG);
}

//! `explain`, and the examples that it shows.

use serde::Deserialize;

use crate::support::*;

#[derive(Deserialize)]
struct Table {
    rule: Vec<Rule>,
}

#[derive(Deserialize)]
struct Rule {
    id: String,
    #[serde(default)]
    arguments: Vec<String>,
    failing: String,
    passing: String,
}

fn rules() -> Vec<Rule> {
    toml::from_str::<Table>(include_str!("../../profiles/rules.toml")).unwrap().rule
}

#[test]
fn each_failing_example_gets_its_rule_and_each_passing_one_nothing() {
    for rule in rules() {
        let found = |example: &str| -> Vec<String> {
            let run = Project::new()
                .file("a.json", example)
                .report(&format!("a.json {}", rule.arguments.join(" ")));
            run.issues().iter().map(|issue| text(&issue["rule"]).to_owned()).collect()
        };
        // That rule only ever comments on an error.
        let cause = (rule.id == "release").then_some("binding");
        let expected: Vec<&str> = [rule.id.as_str()].into_iter().chain(cause).collect();
        assert_eq!(found(&rule.failing), expected);
        assert_eq!(found(&rule.passing), NONE, "{}", rule.id);
    }
}

#[test]
fn every_rule_in_the_source_is_explained() {
    let quoted_after = |source: &'static str, start: &'static str| {
        source
            .lines()
            .filter(move |line| line.starts_with(start))
            .filter_map(|it| it.split('"').nth(1))
    };
    let own = quoted_after(include_str!("../../src/validate/rules.rs"), "pub const ");
    let mut ids: Vec<&str> =
        own.chain(quoted_after(include_str!("../../profiles/evidence.toml"), "key = ")).collect();
    ids.dedup();
    assert_eq!(ids, rules().iter().map(|rule| rule.id.as_str()).collect::<Vec<_>>());
    for id in ids {
        Project::new().run(&format!("explain {id}")).exits(0).prints("Not reported:");
    }
}

#[test]
fn the_manuals_page_is_current() {
    let page = Project::new().run("explain --markdown").exits(0).stdout;
    let is_current = page == include_str!("../../docs/rules.md").replace("\r\n", "\n");
    assert!(is_current, "run: cargo run -- explain --markdown > docs/rules.md");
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
fn an_evidence_check_shows_its_expression() {
    Project::new().run("explain stat-level").exits(0).prints("$this < 0 or $this > 1");
}

#[test]
fn an_unknown_rule_gets_a_suggestion() {
    Project::new().run("explain cardinalty").exits(2).says("\"cardinality\"");
}

//! `explain`, and the examples that it shows.

use crate::support::*;

struct Rule {
    id: String,
    arguments: String,
    failing: String,
    passing: String,
}

/// Each rule as the manual shows it.
fn rules() -> Vec<Rule> {
    let page = Project::new().run("explain --markdown").exits(0).stdout;
    let rule = |section: &str| {
        let examples: Vec<&str> = section.split("```").skip(1).step_by(2).collect();
        let example = |index: usize| examples[index].strip_prefix("json\n").unwrap().to_owned();
        let flags =
            section.split_once("Reported, with `").and_then(|(_, rest)| rest.split_once('`'));
        Rule {
            id: section.lines().next().unwrap().to_owned(),
            arguments: flags.map_or("", |(flags, _)| flags).to_owned(),
            failing: example(0),
            passing: example(1),
        }
    };
    page.split("\n## ").skip(1).map(rule).collect()
}

#[test]
fn each_failing_example_gets_its_rule_and_each_passing_one_nothing() {
    // Only the command of that name reports `upgrade`, and its own tests run the examples.
    for rule in rules().into_iter().filter(|rule| rule.id != "upgrade") {
        let found = |example: &str| -> Vec<String> {
            let run = Project::new()
                .file("a.json", example)
                .report(&format!("a.json {}", rule.arguments));
            run.issues().iter().map(|issue| text(&issue["rule"]).to_owned()).collect()
        };
        // That rule only ever comments on an error.
        let cause = (rule.id == "release").then_some("cardinality");
        let expected: Vec<&str> = cause.into_iter().chain([rule.id.as_str()]).collect();
        assert_eq!(found(&rule.failing), expected);
        assert_eq!(found(&rule.passing), NONE, "{}", rule.id);
    }
}

#[test]
fn every_rule_in_the_source_is_explained() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/src/diagnostic/rules");
    let files = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let source: String = files.map(|path| std::fs::read_to_string(path).unwrap()).collect();
    let declared = source.lines().filter_map(|line| line.strip_prefix("    id: \""));
    let mut ids: Vec<&str> = declared.map(|rest| rest.trim_end_matches(['"', ','])).collect();
    let mut listed: Vec<String> = rules().into_iter().map(|rule| rule.id).collect();
    ids.sort_unstable();
    listed.sort_unstable();
    assert_eq!(ids, listed);
    assert!(ids.len() >= 27);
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
fn an_evidence_check_is_explained_in_words_with_its_examples() {
    Project::new().run("explain stat-level").exits(0).prints("level").prints("\"level\": 95");
}

#[test]
fn an_unknown_rule_gets_a_suggestion() {
    Project::new().run("explain cardinalty").exits(2).says("\"cardinality\"");
}

//! Examples that must fail, and a baseline that must not go stale.

use crate::support::{INVALID, NONE, Project, VALID, lines};

const QUOTED: &str = r#"{"resourceType":"Patient","active":"true"}"#;
const REVERSED: &str =
    r#"{"resourceType":"Patient","name":[{"text":"Ada","period":{"start":"2020","end":"2010"}}]}"#;

#[test]
fn a_file_passes_only_with_the_expected_error() {
    let project = Project::new().file("a.json", REVERSED);
    for rule in ["per-1", "*", "per-*"] {
        project.run(&format!("a.json --expect {rule}")).exits(0).prints("1 failed as expected");
    }
    let run = project.report("a.json --expect type").exits(1).prints("has only other errors");
    assert_eq!(run.issues().iter().map(|it| &it["rule"]).collect::<Vec<_>>(), ["expect", "per-1"]);
    project.run("a.json --expect per-1 --expect type").exits(1);
}

#[test]
fn each_resource_that_lacks_it_is_named() {
    let project = Project::new()
        .file("bad.json", INVALID)
        .file("good.json", VALID)
        .file("mixed.ndjson", lines(&[INVALID, VALID]));
    let run =
        project.report(". --expect type").exits(1).finds(["1:1 error expect", "2:1 error expect"]);
    assert_eq!(run.each("valid"), [true, false, true, false]);
    project.run(". --expect type").exits(1).prints("good.json").prints("but it is valid");
}

#[test]
fn a_file_that_cannot_be_read_does_not_meet_any_error() {
    let project = Project::new().file("a.json", "{");
    project.run("a.json --expect *").exits(1).prints("could not be read");
    project.run("a.json --expect syntax").exits(0);
}

#[test]
fn no_ignore_or_selection_hides_an_unmet_expectation() {
    let project = Project::new().file("a.json", VALID);
    project.run("a.json --expect type --ignore *").exits(1);
    project.run("a.json --expect type --select syntax").exits(1);
    project.run("a.json --expect type --write-baseline baseline.json").exits(1);
}

#[test]
fn one_run_checks_the_good_and_the_bad_and_fixes_only_the_good() {
    let project = Project::new()
        .config("[[expect]]\nfiles = 'invalid/'\nrule = 'type'\npath = 'Patient.active'")
        .file("invalid/a.json", QUOTED)
        .file("valid/a.json", QUOTED);
    assert_eq!(project.report(".").exits(1).each("valid"), [true, false]);
    project.report(". --fix").exits(0).finds(NONE);
    assert_eq!(project.read("invalid/a.json"), QUOTED);
    assert_ne!(project.read("valid/a.json"), QUOTED);
}

#[test]
fn a_stale_baseline_fails_the_run_on_request() {
    let project = Project::new().file("a.json", INVALID);
    project.run("a.json --write-baseline baseline.json").exits(0);
    project.run("a.json --baseline baseline.json --deny-stale").exits(0);
    let project = project.file("a.json", VALID);
    project.run("a.json --baseline baseline.json").exits(0);
    project.run("a.json --baseline baseline.json --deny-stale").exits(1).says("stale entries");
    project.run("a.json --deny-stale").exits(0).says("there is no baseline");
}

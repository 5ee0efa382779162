//! The exit status, and the flags that change what counts.

use crate::support::{BAD, GOOD, INVALID, NONE, NOT_FHIR, Project, VALID, WARNED, lines};

fn project() -> Project {
    Project::new()
        .file("good.json", GOOD)
        .file("bad.json", BAD)
        .file("warned.json", WARNED)
        .file("broken.json", "{")
        .file("site/package.json", NOT_FHIR)
        .file("notes/todo.txt", "")
}

#[test]
fn the_status_tells_clean_from_faulty_from_could_not_run() {
    let project = project();
    for (arguments, status) in [
        ("good.json", 0),
        ("warned.json", 0),
        ("warned.json --deny-warnings", 1),
        ("good.json bad.json", 1),
        ("broken.json", 1),
        ("site/package.json", 1),
        ("site/package.json --skip-non-fhir", 0),
        ("broken.json --skip-non-fhir", 1),
        ("", 2),
        ("good.json --no-such-flag", 2),
        ("good.json --jobs 0", 2),
        ("good.json --fhir-version r3", 2),
        ("bad.json absent.json", 2),
    ] {
        assert_eq!(project.run(arguments).code, Some(status), "{arguments}");
    }
}

#[test]
fn every_format_fails_on_errors() {
    let project = project();
    for format in crate::formats::FORMATS {
        project.run(&format!("good.json --format {format}")).exits(0);
        project.run(&format!("bad.json --format {format}")).exits(1);
    }
}

#[test]
fn nothing_to_validate_is_no_success() {
    project().run("notes").exits(2).says("nothing to validate");
    project().run("site").exits(2).says("1 file found, but no FHIR resource");
}

#[test]
fn a_broken_or_unreadable_file_does_not_stop_the_others() {
    let run = project().report("absent.json broken.json good.json").says("cannot read absent.json");
    assert_eq!(run.each("valid"), [false, true]);
}

#[test]
fn an_unknown_profile_is_a_usage_error_with_a_suggestion() {
    let run = project().run("good.json --profile single-studdy-evidence");
    assert_eq!(run.exits(2).says("did you mean single-study-evidence").stdout, "");
}

#[test]
fn a_profile_of_another_type_is_an_error_on_a_named_file() {
    let project = Project::new().file("a.json", VALID);
    project.report("a.json --profile single-study-evidence").exits(1).finds(["1:17 error profile"]);
}

#[test]
fn in_a_folder_a_profile_must_apply_to_something() {
    let project = Project::new().file("a.json", VALID);
    project.run(". --profile single-study-evidence").exits(2).says("applied to nothing");
    project.file("b.json", GOOD).run(". --profile single-study-evidence").exits(0);
}

#[test]
fn ignore_drops_the_findings_of_a_rule() {
    let project = project();
    project.report("bad.json --ignore binding").exits(1).finds(["3:3 error unknown-element"]);
    project.report("bad.json --ignore binding,unknown-*").exits(0).finds(NONE);
}

#[test]
fn quiet_shows_only_what_fails_the_run() {
    let project = project();
    assert_eq!(project.run("warned.json --quiet").exits(0).stdout, "");
    project.run("warned.json --quiet --deny-warnings").exits(1).prints("[profile]");
    project.report("warned.json broken.json --quiet").finds(["1:1 error syntax"]);
}

#[test]
fn best_practice_is_checked_on_request() {
    let project = Project::new().file("a.json", VALID);
    project.report("a.json").finds(NONE);
    project.report("a.json --best-practice").finds(["1:1 warning dom-6"]);
}

#[test]
fn references_cross_files_only_on_request() {
    let observation = r#"{"resourceType":"Observation","status":"final","code":{"text":"pulse"},"subject":{"reference":"Patient/1"}}"#;
    let project = Project::new().file("a.json", observation);
    let rules = |project: &Project, flags| {
        let issues = project.report(&format!(". {flags}")).issues();
        issues.iter().map(|it| it["rule"].clone()).collect::<Vec<_>>()
    };
    assert_eq!(rules(&project, ""), NONE);
    assert_eq!(rules(&project, "--check-references"), ["reference"]);
    let project = project.file("b.json", r#"{"resourceType":"Patient","id":"1"}"#);
    assert_eq!(rules(&project, "--check-references"), NONE);
}

#[test]
fn statistics_count_by_rule_with_the_commonest_first() {
    let project = Project::new().file("a.ndjson", lines(&[WARNED, INVALID, INVALID]));
    let table = "      2  error    type\n      1  warning  profile\n";
    project.run("a.ndjson --statistics --format short").prints(table);
    assert_eq!(project.report("a.ndjson --statistics").says(table).issues().len(), 3);
}

//! What a run says of itself, so that nothing passes in silence.

use crate::support::*;

#[test]
fn the_profiles_that_were_applied_are_named() {
    let project = Project::new().file("a.json", GOOD);
    let run = project.run("a.json --profile SingleStudyEvidence --statistics");
    run.prints("Profile applied: single-study-evidence\n")
        .prints("1  profile  single-study-evidence");
}

#[test]
fn a_run_that_mixes_releases_says_how_to_pin_one() {
    let of_ballot5 = include_str!("../../docs/samples/trial.json");
    let project = Project::new().file("a.json", VALID).file("b.json", of_ballot5);
    project.run(".").prints("1 as FHIR 5.0.0 and 1 as FHIR 6.0.0-ballot5").prints("--fhir-version");
    assert!(!project.run("a.json").stdout.contains("--fhir-version"));
}

#[test]
fn skipped_files_can_be_listed() {
    let project = Project::new()
        .file("a.json", VALID)
        .file("site/package.json", NOT_FHIR)
        .file("draft.json", INVALID)
        .config("exclude = \"draft.json\"");
    project.run("a.json draft.json site").prints("2 skipped (see --show-skipped)").says_nothing();
    let run = project.run("a.json draft.json site --show-skipped").exits(0);
    run.says("skipped draft.json: the configuration excludes it")
        .says("package.json: it is not FHIR");
}

#[test]
fn no_format_is_green_when_the_run_fails() {
    let project = Project::new().file("a.json", VALID).file("folder/a.json", VALID);
    for (arguments, cause) in [
        ("absent.json a.json", "cannot read absent.json"),
        ("absent.json", "cannot read absent.json"),
        ("folder --profile single-study-evidence", "applied to nothing"),
    ] {
        let run =
            |format| project.run(&format!("{arguments} --format {format}")).exits(2).prints(cause);
        run("junit").prints("errors=\"1\"");
        run("github").prints("::error ");
        run("outcome").prints("\"fatal\"");
        assert_eq!(items(&run("json").json()["summary"]["failures"]).len(), 1);
        assert_eq!(run("sarif").json()["runs"][0]["invocations"][0]["executionSuccessful"], false);
    }
}

#[test]
fn a_configured_profile_that_guards_nothing_is_reported() {
    for (glob, help) in [
        ("trails/*.json", "relative to"),
        ("Trials/*.json", "letter case"),
        ("trials\\\\*.json", "write / between"),
    ] {
        let entry =
            format!("[[profiles]]\nfiles = \"{glob}\"\nprofile = \"single-study-evidence\"");
        let project = Project::new().file("trials/a.json", GOOD).config(&entry);
        project.run(".").says("guards nothing").says(help);
    }
}

#[test]
fn a_hook_passes_over_what_is_not_fhir_even_if_it_is_not_json() {
    let project = Project::new()
        .file("tsconfig.json", "{\n  // strict\n  \"compilerOptions\": {\"strict\": true,},\n}")
        .file("export.xml", "<!DOCTYPE Set SYSTEM \"set.dtd\">\n<Set/>")
        .file("draft.json", "{\"resourceType\": \"Patient\" // draft\n}");
    project.run("--skip-non-fhir tsconfig.json export.xml").exits(0).prints("2 skipped");
    project.run("--skip-non-fhir draft.json").exits(1);
}

#[test]
fn a_resource_without_its_type_or_in_a_wrapper_is_not_skipped() {
    let bundle = format!(r#"{{"type":"collection","entry":[{{"resource":{VALID}}}]}}"#);
    for content in [bundle, format!(r#"{{"data":{VALID}}}"#), format!("[{VALID}]")] {
        Project::new().file("a.json", content).run(".").exits(1).prints("[type]");
    }
}

#[test]
fn the_summary_format_gives_each_distinct_finding_once() {
    let project =
        Project::new().file("a.ndjson", lines(&[VALID, INVALID, INVALID, WARNED, INVALID]));
    let run = project
        .run("a.ndjson --summary")
        .exits(1)
        .prints("      3  error[type")
        .prints("first at a.ndjson:2:");
    assert_eq!(run.prints("3 of 5 resources are invalid").stdout.matches("first at").count(), 2);
}

#[test]
fn markdown_keeps_a_users_text_as_text() {
    let resource = r#"{"resourceType":"Patient","gender":"<b>@all | [x](http://a.test)"}"#;
    let run = Project::new().file("a_b.json", resource).run("a_b.json --format markdown").exits(1);
    let run =
        run.prints("## ebm-validate: 1 of 1 file is invalid").prints("| a\\_b.json | 1 | 0 |");
    run.prints("<details>").prints(r"&lt;b&gt;@<!---->all \| \[x\](http:<!---->//a.test)");
}

#[test]
fn markdown_fits_in_a_comment_and_says_what_it_left_out() {
    let mut project = Project::new();
    let resource = format!(
        r#"{{"resourceType":"Patient","name":[{}{{"text":1}}]}}"#,
        r#"{"text":1},"#.repeat(19)
    );
    for number in 0..60 {
        project = project.file(&format!("{number}.json"), &resource);
    }
    let run = project
        .run(". --format markdown")
        .exits(1)
        .prints("leaves out 10 files")
        .prints("of 1200 findings");
    assert!((50_000..65_536).contains(&run.stdout.chars().count()), "{}", run.stdout.len());
}

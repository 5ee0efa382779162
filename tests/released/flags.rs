//! Each flag of a validation run has its effect.

use std::fs;

use serde_json::json;

use crate::support::{Folder, PARTICIPANT_URL, package};

const NONE: [&str; 0] = [];

#[test]
fn profile_takes_an_id_a_name_a_url_or_a_file() {
    let folder = Folder::with_samples();
    let versioned = format!("{PARTICIPANT_URL}|1.0.0");
    for profile in ["participant", "TrialParticipant", PARTICIPANT_URL, &versioned] {
        let run = folder.report(&format!("valid.json --ig guide --profile {profile}")).exits(1);
        assert_eq!(run.each("profiles"), [json!([PARTICIPANT_URL])], "{profile}");
    }
    let run = folder.report("valid.json --profile guide/participant.json");
    assert_eq!(run.findings(), ["error cardinality"]);
}

#[test]
fn profile_can_be_repeated() {
    let folder = Folder::empty().file("a.json", r#"{"resourceType":"Evidence","status":"draft"}"#);
    let run = folder.report("a.json --profile single-study-evidence --profile ComparativeEvidence");
    let applied = run.each("profiles")[0].to_string();
    assert!(
        applied.contains("/single-study-evidence") && applied.contains("/comparative-evidence")
    );
}

#[test]
fn ig_takes_a_folder_a_file_or_a_package_and_can_be_repeated() {
    let folder = Folder::with_samples().file("package.tgz", package());
    for guide in ["guide", "guide/participant.json", "package.tgz", "guide --ig package.tgz"] {
        let run = folder.report(&format!("valid.json --profile participant --ig {guide}"));
        assert_eq!(run.findings(), ["error cardinality"], "{guide}");
    }
}

#[test]
fn config_and_no_config() {
    let folder = Folder::with_samples()
        .file("ebm-validate.toml", "fhir-version = 'r4'")
        .file("other.toml", "fhir-version = 'r4b'");
    for (flags, release) in
        [("", "4.0.1"), ("--config other.toml", "4.3.0"), ("--no-config", "5.0.0")]
    {
        assert_eq!(folder.report(&format!("valid.json {flags}")).each("fhirVersion"), [release]);
    }
}

#[test]
fn the_switches_turn_on_and_off() {
    let resource = include_str!("fixtures/project/people/ada.json");
    let folder = Folder::with_samples().file("ada.json", resource);
    for (value, is_on) in [("", true), ("=true", true), ("=false", false)] {
        let run = folder.report(&format!("--check-references{value} ada.json"));
        assert_eq!(run.has("warning reference"), is_on);
        let run = folder.report(&format!("--best-practice{value} valid.json"));
        assert_eq!(run.has("warning dom-6"), is_on);
        folder.run(&format!("--deny-warnings{value} warned.json")).exits(i32::from(is_on));
    }
}

#[test]
fn ignore_takes_lists_wildcards_and_repeats() {
    let folder = Folder::with_samples();
    let left = |flags: &str| folder.report(&format!("invalid.json warned.json {flags}")).findings();
    assert_eq!(left(""), ["error type", "warning profile"]);
    assert_eq!(left("--ignore type"), ["warning profile"]);
    assert_eq!(left("--ignore pro*"), ["error type"]);
    assert_eq!(left("--ignore type,profile"), NONE);
    assert_eq!(left("--ignore type --ignore profile"), NONE);
}

#[test]
fn report_unused_ignores() {
    let folder = Folder::with_samples();
    let names_it = |flag: &str| {
        folder.run(&format!("valid.json --ignore slice {flag}")).exits(0).stderr.contains("slice")
    };
    assert!(names_it("--report-unused-ignores") && !names_it(""));
}

#[test]
fn skip_non_fhir() {
    let folder = Folder::with_samples().file("package.json", r#"{"name": "site"}"#);
    folder.run("valid.json package.json").exits(1);
    let run = folder.report("valid.json package.json --skip-non-fhir").exits(0);
    assert_eq!(run.json()["summary"]["skipped"], 1);
}

#[test]
fn jobs_leave_the_report_as_it_is() {
    let folder = Folder::with_samples();
    let report = |flag: &str| folder.report(&format!("warned.json invalid.json {flag}")).exits(1);
    assert_eq!(report("-j 1").stdout, report("--jobs 3").stdout);
}

#[test]
fn output() {
    let folder = Folder::with_samples();
    assert_eq!(folder.report("invalid.json --output report.txt").exits(1).stdout, "");
    let written = fs::read_to_string(folder.path("report.txt")).unwrap();
    assert_eq!(written, folder.report("invalid.json").stdout);
}

#[test]
fn quiet() {
    for flag in ["-q", "--quiet"] {
        let run =
            Folder::with_samples().run(&format!("invalid.json warned.json --format short {flag}"));
        assert!(!run.prints("error[type]").stdout.contains("warning[profile]"));
    }
}

#[test]
fn statistics() {
    let folder = Folder::with_samples()
        .file("b.ndjson", "{\"resourceType\":\"Patient\",\"active\":1}\n".repeat(7));
    let is_counted = |flag: &str| {
        let run = folder.run(&format!("b.ndjson --format short {flag}"));
        let mut lines = run.stdout.lines().chain(run.stderr.lines());
        lines.any(|line| line.split_whitespace().take(3).eq(["7", "error", "type"]))
    };
    assert!(is_counted("--statistics") && !is_counted(""));
}

#[test]
fn show_repeats() {
    let resource = json!({"resourceType": "Patient", "name": vec![json!({"text": 1}); 9]});
    let folder = Folder::empty().file("a.json", resource.to_string());
    let shown = |flag: &str| {
        folder.run(&format!("a.json --format short {flag}")).stdout.matches("error[type]").count()
    };
    assert!(shown("") < 9);
    assert_eq!(shown("--show-repeats"), 9);
}

#[test]
fn color() {
    for (when, has_colour) in [("auto", false), ("always", true), ("never", false)] {
        let run = Folder::with_samples().run(&format!("invalid.json --color {when}")).exits(1);
        assert_eq!(run.stdout.contains('\u{1B}'), has_colour, "{when}");
    }
}

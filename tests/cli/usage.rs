//! Help, completions, the man page, and advice on a mistyped command line.

use crate::support::{GOOD, Project, gzip};

#[test]
fn the_examples_in_the_help_run() {
    let project = Project::new()
        .file("trial.json", GOOD)
        .file("resources/trial.json", GOOD)
        .file("export.ndjson.gz", gzip(GOOD.replace('\n', "")))
        .file(
            "fsh-generated/resources/a.json",
            crate::support::package::requiring("a", "gender").to_string(),
        );
    let help = project.run("--help").exits(0).stdout;
    let examples: Vec<_> =
        help.lines().filter_map(|it| it.strip_prefix("  ebm-validate ")).collect();
    assert!(examples.len() > 3, "{help}");
    for example in examples {
        assert!(!example.starts_with("fetch"), "a test must not use the network");
        project.run(&example.replace('\'', "")).exits(0);
    }
}

#[test]
fn version_is_the_package_version() {
    let expected = format!("ebm-validate {}\n", env!("CARGO_PKG_VERSION"));
    assert_eq!(Project::new().run("--version").exits(0).stdout, expected);
}

#[test]
fn each_shell_has_completions() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        Project::new().run(&format!("completions {shell}")).exits(0).prints("fhir-version");
    }
}

#[test]
fn the_man_page_has_the_flags_and_the_examples() {
    let run = Project::new().run("man").exits(0);
    run.prints(".TH ebm-validate 1").prints(r"\-\-check\-references").prints("Exit status");
}

#[test]
fn the_java_validators_flags_are_answered_with_ours() {
    let run = Project::new().run("a.json -ig guide -profile x -version 5.0 -tx n/a").exits(2);
    run.says("-ig is the Java validator's flag; write --ig")
        .says("write --profile")
        .says("write --fhir-version")
        .says("no terminology server");
}

#[test]
fn after_two_dashes_a_java_flag_is_a_file() {
    Project::new().file("-ig", GOOD).run("-- -ig").exits(0);
}

#[test]
fn a_misplaced_command_is_not_taken_for_a_file() {
    let project = Project::new().file("a.json", GOOD);
    project.run("validate a.json").exits(2).says("write `ebm-validate PATH...`");
    project.run("--fhir-version r5 eval 1").exits(2).says("a command comes before its flags");
    project.file("check/b.json", GOOD).run("check").exits(0);
}

//! `init`, and folders that are named like a command.

use crate::support::*;

/// Only ballot5 has a concept as the type of `relatesTo`.
const BALLOT5: &str = r#"{"resourceType":"Evidence","status":"active","relatesTo":[{"type":{"text":"a"},"targetUri":"urn:a"}]}"#;

#[test]
fn it_pins_the_release_that_most_files_fit() {
    let project =
        Project::new().file("a.json", VALID).file("b.json", VALID).file("c.json", BALLOT5);
    project
        .run("init")
        .exits(0)
        .prints("fits 3 of the folder's 3")
        .prints("pre-commit")
        .prints("--format github");
    assert!(project.read("ebm-validate.toml").contains("fhir-version = \"r6-ballot5\""));
    project.run(".").exits(0).prints("(FHIR 6.0.0-ballot5)");
}

#[test]
fn it_overwrites_nothing() {
    let project = Project::new().config("# mine");
    project.run("init").exits(2).says("exists already");
    assert_eq!(project.read("ebm-validate.toml"), "# mine");
}

#[test]
fn a_folder_with_a_new_commands_name_is_still_validated() {
    for name in ["init", "codes", "convert", "serve", "from-table", "to-table"] {
        let project = Project::new().file(&format!("{name}/a.json"), INVALID);
        project.run(name).exits(1).prints("Checked 1 resource");
        assert_eq!(project.report(name).exits(1).issues().len(), 1);
    }
}

#[test]
fn the_commands_own_arguments_choose_the_command() {
    let project = Project::new().file("codes/a.json", VALID).file("to-table/a.json", VALID);
    project.run("codes odds ratio").exits(0).prints("STATO:0000182");
    project.run("to-table codes").exits(0).prints("file,id,kind");
}

//! Runs the command in a folder of its own.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

pub use serde_json::{Value, json};
use tempfile::TempDir;

pub const BALLOT3: &str = "6.0.0-ballot3";
pub const TO_BALLOT5: &str = "upgrade --to 6.0.0-ballot5";

pub struct Folder(TempDir);

#[derive(Debug)]
pub struct Run {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        for (name, text) in files {
            fs::write(folder.path().join(name), text).unwrap();
        }
        Self(folder)
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Asserts the exit status.
    #[track_caller]
    pub fn run(&self, arguments: &str, code: i32) -> Run {
        let mut command = Command::new(env!("CARGO_BIN_EXE_ebm-validate"));
        command.current_dir(&self.0).args(arguments.split(' '));
        command.args((!arguments.contains("--config")).then_some("--no-config"));
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        let run = Run {
            code: output.status.code().unwrap(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        };
        assert_eq!(run.code, code, "{arguments}\n{}{}", run.stdout, run.stderr);
        run
    }
}

/// The text in ballot5. Asserts that it is valid before and after, and that a second run with or
/// without the old release changes nothing.
#[track_caller]
pub fn upgraded_text(release: &str, text: &str) -> String {
    let folder = Folder::with(&[("a.json", text)]);
    folder.run(&format!("a.json --fhir-version {release}"), 0);
    folder.run(&format!("{TO_BALLOT5} a.json --fhir-version {release}"), 0);
    folder.run("a.json --fhir-version 6.0.0-ballot5", 0);
    folder.run(&format!("{TO_BALLOT5} a.json --diff --fhir-version {release}"), 0);
    folder.run(&format!("{TO_BALLOT5} a.json --diff"), 0);
    folder.read("a.json")
}

#[track_caller]
pub fn upgraded(release: &str, resource: Value) -> Value {
    serde_json::from_str(&upgraded_text(release, &format!("{resource:#}"))).unwrap()
}

/// Asserts that the file is left as it was, and gives the findings.
#[track_caller]
pub fn refused(release: &str, text: &str) -> String {
    let folder = Folder::with(&[("a.json", text)]);
    let run =
        folder.run(&format!("{TO_BALLOT5} a.json --fhir-version {release} --format short"), 1);
    assert_eq!(folder.read("a.json"), text);
    run.stdout
}

/// An R5 Evidence with these members too.
pub fn evidence(members: Value) -> Value {
    let variable = json!({"variableRole": {"coding": [{"code": "population"}]}});
    merged(
        json!({"resourceType": "Evidence", "status": "active", "variableDefinition": [variable]}),
        members,
    )
}

pub fn group(members: Value) -> Value {
    merged(
        json!({"resourceType": "Group", "type": "person", "membership": "definitional"}),
        members,
    )
}

pub fn merged(mut resource: Value, members: Value) -> Value {
    resource.as_object_mut().unwrap().extend(members.as_object().unwrap().clone());
    resource
}

pub fn ebm(name: &str) -> String {
    format!("http://hl7.org/fhir/uv/ebm/StructureDefinition/{name}")
}

pub fn core(name: &str) -> String {
    format!("http://hl7.org/fhir/StructureDefinition/{name}")
}

pub fn of_r5(path: &str) -> String {
    format!("http://hl7.org/fhir/5.0/StructureDefinition/extension-{path}")
}

pub fn relationship(code: &str, display: &str) -> Value {
    let system = "http://terminology.hl7.org/CodeSystem/artifact-relationship-type";
    json!({"coding": [{"system": system, "code": code, "display": display}]})
}

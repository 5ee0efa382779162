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
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        Self(folder)
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    /// Asserts the exit status.
    #[track_caller]
    pub fn run(&self, arguments: &str, code: i32) -> Run {
        let run = self.run_unchecked(arguments);
        assert_eq!(run.code, code, "{arguments}\n{}{}", run.stdout, run.stderr);
        run
    }

    pub fn run_unchecked(&self, arguments: &str) -> Run {
        let mut command = Command::new(env!("CARGO_BIN_EXE_ebm-validate"));
        command.current_dir(&self.0).args(arguments.split(' '));
        command.args((!arguments.contains("--config")).then_some("--no-config"));
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        let (stdout, stderr) = (text(output.stdout), text(output.stderr));
        Run { code: output.status.code().unwrap(), stdout, stderr }
    }
}

/// A resource of ballot5 in an older release. Asserts that it is valid before and after, that a
/// second run changes nothing, and that it comes back the same.
#[track_caller]
pub fn down(release: &str, resource: Value) -> Value {
    let folder = Folder::with(&[("a.json", &format!("{resource:#}"))]);
    folder.run("a.json --fhir-version r6-ballot5", 0);
    let run = folder.run(&format!("convert a.json --fhir-version r6-ballot5 --to {release}"), 0);
    assert!(!run.stdout.contains("not-reversible"), "{run:?}");
    folder.run(&format!("a.json --fhir-version {release}"), 0);
    folder.run(&format!("convert a.json --to {release} --diff"), 0);
    let result = folder.json("a.json");
    folder.run("convert a.json --to r6-ballot5", 0);
    assert_eq!(folder.json("a.json"), resource, "by way of {result:#}");
    result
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

pub fn of_r6(path: &str) -> String {
    format!("http://hl7.org/fhir/6.0/StructureDefinition/extension-{path}")
}

pub fn relationship(code: &str, display: &str) -> Value {
    let system = "http://terminology.hl7.org/CodeSystem/artifact-relationship-type";
    json!({"coding": [{"system": system, "code": code, "display": display}]})
}

//! `--watch`. Each report must be the one that a new run would give.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use crate::support::{INVALID, Project, VALID};

/// Only a test that fails waits this long.
const PATIENCE: Duration = Duration::from_mins(1);
const BUILT: &str = "fsh-generated/resources/own.json";
const CHILD: &str =
    r#"{"resourceType":"Patient","managingOrganization":{"reference":"Organization/a"}}"#;
const CLINIC: &str = r#"{"resourceType":"Organization","id":"a","name":"Clinic"}"#;

struct Watched {
    project: Project,
    arguments: String,
    process: Child,
    /// The lines of standard output and of standard error, in the order that they were written.
    lines: Receiver<String>,
}

impl Watched {
    fn start(project: Project, arguments: &str) -> Self {
        let arguments = format!("{arguments} --format short");
        let (reader, writer) = std::io::pipe().unwrap();
        let mut command = project.command(&format!("{arguments} --watch --verbose"));
        command.stdin(Stdio::null()).stdout(writer.try_clone().unwrap()).stderr(writer);
        let process = command.spawn().unwrap();
        let (sender, lines) = mpsc::channel();
        std::thread::spawn(move || {
            BufReader::new(reader).lines().map_while(Result::ok).try_for_each(|it| sender.send(it))
        });
        Self { project, arguments, process, lines }
    }

    /// The lines that come before the next one that starts so.
    fn lines_until(&self, start: &str) -> Vec<String> {
        let lines = std::iter::repeat_with(|| self.lines.recv_timeout(PATIENCE).unwrap());
        lines.take_while(|line| !line.starts_with(start)).collect()
    }

    /// Waits for the report that a new run gives, which must have this text, and gives the log up to it.
    #[track_caller]
    fn shows(&self, part: &str) -> String {
        let expected = self.project.run(&self.arguments).prints(part).stdout;
        let mut log = String::new();
        loop {
            let lines = self.lines_until("Watching for changes").into_iter();
            let (logged, report): (Vec<_>, Vec<_>) = lines.partition(|it| it.starts_with("info: "));
            log += &logged.join("\n");
            if (report.join("\n") + "\n").ends_with(&expected) {
                return log;
            }
        }
    }

    fn write(&self, name: &str, text: &str) {
        let path = self.project.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
}

impl Drop for Watched {
    fn drop(&mut self) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
    }
}

#[test]
fn files_that_change_come_move_and_go_are_followed() {
    let watched = Watched::start(Project::new().file("in/a.json", VALID), "in");
    watched.shows("0 errors");
    watched.write("in/a.json", &INVALID[..20]);
    watched.shows("error[syntax");
    watched.write("in/a.json", INVALID);
    watched.shows("error[type");
    watched.write("in/new/b.json", VALID);
    watched.shows("2 resources");
    fs::rename(watched.project.path("in/a.json"), watched.project.path("in/new/c.json")).unwrap();
    watched.shows("c.json:1:");
    fs::remove_file(watched.project.path("in/new/c.json")).unwrap();
    watched.shows("0 errors");
}

#[test]
fn a_named_file_is_followed_when_an_editor_replaces_it() {
    let watched = Watched::start(Project::new().file("a.json", VALID), "a.json");
    watched.shows("0 errors");
    for (text, part) in [(INVALID, "1 error"), (VALID, "0 errors")] {
        watched.write("saving", text);
        fs::rename(watched.project.path("saving"), watched.project.path("a.json")).unwrap();
        watched.shows(part);
    }
}

#[test]
fn only_what_changed_and_what_refers_to_it_is_validated_again() {
    let project = Project::new()
        .file("child.json", CHILD)
        .file("clinic.json", CLINIC)
        .file("other.json", VALID);
    let watched = Watched::start(project, ". --check-references");
    assert!(watched.shows("0 warnings").contains("other.json"));
    watched.write("clinic.json", &CLINIC.replace("\"a\"", "\"renamed\""));
    let log = watched.shows("child.json:1:");
    assert!(log.contains("child.json") && !log.contains("other.json"), "{log}");
    watched.write("clinic.json", CLINIC);
    watched.shows("0 warnings");
}

#[test]
fn the_configuration_is_followed_from_when_it_appears_and_through_a_mistake() {
    let watched = Watched::start(Project::new().file("in/a.json", INVALID), "in");
    watched.shows("1 error");
    watched.write("ebm-validate.toml", "[severity");
    watched.lines_until("error: ");
    watched.write("ebm-validate.toml", "[severity]\ntype = 'warning'");
    watched.shows("0 errors, 1 warning");
}

#[test]
fn a_guide_that_is_built_again_is_loaded_again() {
    let profile = |element: &str| {
        format!(
            r#"{{"resourceType":"StructureDefinition","id":"own","url":"http://trials.test/own","name":"Own",
            "status":"draft","kind":"resource","abstract":false,"type":"Patient","derivation":"constraint",
            "baseDefinition":"http://hl7.org/fhir/StructureDefinition/Patient",
            "differential":{{"element":[{{"id":"Patient.{element}","path":"Patient.{element}","min":1}}]}}}}"#
        )
    };
    let project = Project::new().file("in/a.json", VALID).file(BUILT, profile("active"));
    let watched = Watched::start(project, "in --ig fsh-generated/resources --profile own");
    watched.shows("0 errors");
    for element in ["gender", "birthDate"] {
        fs::remove_dir_all(watched.project.path("fsh-generated")).unwrap();
        watched.lines_until("error: ");
        watched.write(BUILT, &profile(element));
        watched.shows(element);
    }
}

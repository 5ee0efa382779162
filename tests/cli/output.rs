//! `--output` never costs the user a file.

use crate::formats::FORMATS;
use crate::support::{BAD, GOOD, INVALID, Project, VALID, gzip, lines};

#[test]
fn the_last_report_is_replaced_and_not_validated() {
    let project = Project::new().file("a.json", BAD).file("b.json", VALID);
    for format in FORMATS.iter().chain(&FORMATS) {
        let run = project.run(&format!(". --format {format} --output report.json"));
        run.exits(1).says("Checked 2 resources ");
    }
}

#[test]
fn a_resource_is_never_replaced() {
    let project = Project::new()
        .file("data/a.json", GOOD)
        .file("data/b.ndjson", lines(&[VALID, INVALID]))
        .file("data/c.json.gz", gzip(VALID))
        .file("data/cut.json", &GOOD[..60])
        .file("other.json", VALID);
    for name in ["a.json", "b.ndjson", "c.json.gz", "cut.json"].map(|it| format!("data/{it}")) {
        let before = std::fs::read(project.path(&name)).unwrap();
        for input in [&name, "data", "other.json"] {
            project.run(&format!("{input} --output ./{name}")).exits(2).says("would overwrite");
        }
        assert_eq!(std::fs::read(project.path(&name)).unwrap(), before);
    }
}

#[test]
fn the_configuration_is_never_replaced() {
    let project = Project::new().file("a.json", VALID).config("version = 1");
    project.run("a.json --output ebm-validate.toml").exits(2).says("would overwrite");
}

#[test]
#[cfg(unix)]
fn an_input_is_known_under_any_name() {
    let project = Project::new().file("a.json", "not yet FHIR");
    for script in [
        "ln -s a.json soft; $EBM a.json --output soft",
        "ln a.json hard; $EBM a.json --output hard",
        "$EBM - --output a.json < a.json",
    ] {
        project.shell(script).exits(2).says("would overwrite");
        assert_eq!(project.read("a.json"), "not yet FHIR");
    }
}

//! With a project's configuration, the library gives the command's results.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use ebm_validate::{File, Severity, Validator};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::support::{NOT_FHIR, QUOTED, REFERRING, VALID, gzip, rules, utf16};

const CONFIG: &str = r#"
exclude = ["drafts/"]
check-references = true

[[profiles]]
files = "trials/"
profile = "single-study-evidence"

[severity]
type = "warning"

[[ignore]]
files = "imported/"
reason = "They are mended at the source."
"#;

/// The folder, and its files in the order that the command takes them.
fn project() -> (TempDir, Vec<PathBuf>) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("ebm-validate.toml"), CONFIG).unwrap();
    let files: [(&str, Vec<u8>); 7] = [
        ("child.json", utf16(REFERRING)),
        ("drafts/a.json", QUOTED.into()),
        ("export.ndjson.gz", gzip(format!("{VALID}\n{QUOTED}\n{{\n"))),
        ("imported/a.json", QUOTED.into()),
        ("r4/a.json", VALID.into()),
        ("trials/a.json", r#"{"resourceType": "Evidence", "status": "active"}"#.into()),
        ("tsconfig.json", NOT_FHIR.into()),
    ];
    let paths = files.map(|(name, bytes)| {
        let path: PathBuf =
            folder.path().iter().chain(name.split('/').map(AsRef::as_ref)).collect();
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, bytes).unwrap();
        path
    });
    fs::write(folder.path().join("r4/sushi-config.yaml"), "fhirVersion: 4.0.1").unwrap();
    (folder, paths.to_vec())
}

#[test]
fn the_reports_on_a_project_are_the_commands() {
    let (folder, paths) = project();
    let mut command = Command::new(env!("CARGO_BIN_EXE_ebm-validate"));
    command.current_dir(&folder).args(["--format", "json"]).arg(folder.path());
    let of_command: Value = serde_json::from_slice(&command.output().unwrap().stdout).unwrap();

    let validator = Validator::builder().config(folder.path().join("trials")).build().unwrap();
    let files = paths.iter().map(|it| File::found(it.display().to_string(), fs::read(it).unwrap()));
    let reports = validator.validate_files(files);
    assert_eq!(reports.len(), 7);
    assert_eq!(json!(reports), of_command["results"]);
}

#[test]
fn the_builder_wins_over_the_configuration() {
    let (folder, _) = project();
    let builder = Validator::builder().config(folder.path().join("ebm-validate.toml"));
    assert!(builder.clone().build().unwrap().validate("a", QUOTED).is_valid());

    let stricter =
        builder.severity("type", Severity::Error).check_references(false).build().unwrap();
    let reports = stricter.validate_files([File::named("a", QUOTED), File::named("b", REFERRING)]);
    assert!(!reports[0].is_valid());
    assert!(rules(&reports[1]).is_empty());
}

#[test]
fn without_a_configuration_a_name_is_only_a_label() {
    let (_folder, paths) = project();
    let name = paths[4].to_str().unwrap();
    let report = Validator::builder().build().unwrap().validate(name, VALID);
    assert_eq!(report.fhir_version.as_deref(), Some("5.0.0"));
}

#[test]
fn a_faulty_or_absent_configuration_is_an_error() {
    let (folder, _) = project();
    let path = folder.path().join("other.toml");
    let error = || Validator::builder().config(&path).build().unwrap_err().to_string();
    assert!(error().starts_with("cannot read"), "{}", error());
    fs::write(&path, "\nguide = 1").unwrap();
    assert!(error().contains("other.toml:2:1"), "{}", error());
}

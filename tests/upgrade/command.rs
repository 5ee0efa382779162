//! Files, folders, flags and exit statuses.

use crate::support::*;

const OLD: &str =
    r#"{"resourceType":"ArtifactAssessment","citeAsMarkdown":"A","artifactUri":"urn:a:b"}"#;
const NEW: &str = r#"{"resourceType":"ArtifactAssessment","citeAs":"A","artifactUri":"urn:a:b"}"#;
const SIGNED: &str = r#"{"resourceType":"Bundle","type":"collection","signature":{"data":"AA=="}}"#;

#[test]
fn one_file_that_needs_a_person_does_not_stop_the_rest() {
    let files = [("a.json", SIGNED), ("b.json", OLD), ("c.json", NEW), ("package.json", "{}")];
    let folder = Folder::with(&files);
    let run = folder.run(&format!("{TO_BALLOT5} ."), 1);
    let lines: Vec<&str> = run.stderr.lines().collect();
    assert!(lines[0].starts_with("Upgraded ") && lines[0].ends_with("b.json"), "{run:?}");
    assert!(lines[1].starts_with("Left ") && lines[1].ends_with("a.json as it was"), "{run:?}");
    assert_eq!(
        lines[2],
        "Upgraded 1 file to FHIR 6.0.0-ballot5; 1 needed no change; 1 left for a person"
    );
    assert_eq!(files.map(|(name, _)| folder.read(name)), [SIGNED, NEW, NEW, "{}"]);
}

#[test]
fn a_diff_writes_nothing() {
    let folder = Folder::with(&[("a.json", &format!("{OLD}\n"))]);
    let run = folder.run(&format!("{TO_BALLOT5} a.json --diff"), 1);
    assert_eq!(run.stdout, format!("--- a.json\n+++ a.json\n@@ -1 +1 @@\n-{OLD}\n+{NEW}\n"));
    assert_eq!(folder.read("a.json"), format!("{OLD}\n"));
}

#[test]
fn all_lines_of_ndjson_are_upgraded_or_none() {
    let blocked = format!("{OLD}\n{SIGNED}\n");
    let folder = Folder::with(&[
        ("a.ndjson", &format!("{OLD}\r\n\r\n{NEW}\r\n{OLD}")),
        ("b.ndjson", &blocked),
    ]);
    let run = folder.run(&format!("{TO_BALLOT5} a.ndjson b.ndjson --format short"), 1);
    assert_eq!(folder.read("a.ndjson"), format!("{NEW}\r\n\r\n{NEW}\r\n{NEW}"));
    assert_eq!(folder.read("b.ndjson"), blocked);
    assert!(run.stdout.starts_with("b.ndjson:2:"), "{run:?}");
}

#[test]
fn an_upgrade_can_stop_at_a_release_on_the_way() {
    let old = evidence(json!({"relatedArtifact": [{"type": "cites", "citation": "A"}]}));
    let folder = Folder::with(&[("a.json", &old.to_string())]);
    folder.run("upgrade a.json --to 6.0.0-ballot3", 0);
    assert!(
        folder.read("a.json").contains(r#""relatesTo":[{"targetMarkdown":"A","type":"cites"}]"#)
    );
}

#[test]
fn what_cannot_be_done_is_named() {
    let folder = Folder::with(&[
        ("a.json", OLD),
        ("cut.json", &OLD[..40]),
        ("p.json", r#"{"resourceType":"Patient"}"#),
    ]);
    assert!(
        folder
            .run("upgrade a.json --to r4", 2)
            .stderr
            .contains("upgrade to 6.0.0-ballot3 or 6.0.0-ballot5")
    );
    assert!(
        folder
            .run(&format!("{TO_BALLOT5} absent.json"), 2)
            .stderr
            .contains("cannot read absent.json")
    );
    assert!(folder.run(&format!("{TO_BALLOT5} -"), 2).stderr.contains("in place"));
    assert!(folder.run(&format!("{TO_BALLOT5} cut.json"), 1).stdout.contains("cut off"));
    let run = folder.run(&format!("{TO_BALLOT5} p.json --fhir-version r4"), 1);
    assert!(run.stdout.contains("no steps lead from FHIR 4.0.1"), "{run:?}");
}

#[cfg(unix)]
#[test]
fn a_link_and_the_mode_of_its_file_stay() {
    use std::fs;
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::with(&[("a.json", OLD)]);
    let (file, link) = (folder.path("a.json"), folder.path("link.json"));
    fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&file, &link).unwrap();
    folder.run(&format!("{TO_BALLOT5} link.json"), 0);
    assert!(link.is_symlink());
    assert_eq!(folder.read("a.json"), NEW);
    assert_eq!(fs::metadata(file).unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn a_configuration_that_names_the_new_release_hides_no_old_file() {
    let settings = "version = 1\nfhir-version = \"6.0.0-ballot5\"\n";
    let folder = Folder::with(&[("a.json", OLD), ("own.toml", settings)]);
    folder.run(&format!("{TO_BALLOT5} a.json --config own.toml"), 0);
    assert_eq!(folder.read("a.json"), NEW);
}

#[test]
fn a_person_is_told_once_of_each_element_that_is_kept() {
    let old =
        evidence(json!({"relatedArtifact": [{"type": "cites", "citation": "A", "label": "1"}]}));
    let folder = Folder::with(&[("a.ndjson", &format!("{old}\n").repeat(3))]);
    let run =
        |format| folder.run(&format!("{TO_BALLOT5} a.ndjson --diff --format {format}"), 1).stderr;
    let (pretty, short) = (run("pretty"), run("short"));
    assert_eq!([&pretty, &short].map(|it| it.matches("label is kept").count()), [1, 3]);
    assert!(pretty.contains("in 2 more places"), "{pretty}");
}

#[test]
fn a_file_that_mixes_releases_is_not_called_up_to_date() {
    let cites = relationship("cites", "Cites");
    let mixed = |kind: Value| {
        let link = |kind: &Value| json!({"type": kind, "targetMarkdown": "A"});
        let links = [link(&cites), link(&cites), link(&kind)];
        evidence(
            json!({"relatesTo": links, "variableDefinition": [{"variableRole": "population"}]}),
        )
    };
    let folder = Folder::with(&[("a.json", &mixed(json!("cites")).to_string())]);
    let run = folder.run(&format!("{TO_BALLOT5} a.json --format short"), 1);
    let message = "part of Evidence.relatesTo[2].type is still written for FHIR 6.0.0-ballot3";
    assert!(run.stdout.contains(message), "{run:?}");
    assert!(run.stderr.contains("1 left for a person"), "{run:?}");

    folder.run(&format!("{TO_BALLOT5} a.json --fhir-version {BALLOT3}"), 0);
    assert_eq!(
        serde_json::from_str::<Value>(&folder.read("a.json")).unwrap(),
        mixed(cites.clone())
    );
}

#[cfg(unix)]
#[test]
fn a_file_and_its_link_are_one_file() {
    let folder = Folder::with(&[("a.json", OLD)]);
    std::os::unix::fs::symlink("a.json", folder.path("link.json")).unwrap();
    let run = folder.run(&format!("{TO_BALLOT5} . --diff"), 1);
    assert!(run.stderr.contains("Would upgrade 1 file "), "{run:?}");
}

//! `--diff` is a patch that Git takes, and that does what `--fix` does.

use std::fs;

use crate::support::{Project, Run, gzip, powershell};

const QUOTED: &str = "{\n\"resourceType\": \"Patient\",\n\"active\": \"true\"\n}\n";

fn project() -> (Project, Vec<&'static str>) {
    let mut files = vec![
        ("plain.json", QUOTED.to_owned()),
        ("in/a folder/with spaces.json", QUOTED.to_owned()),
        ("é.json", QUOTED.to_owned()),
        ("mark.json", format!("\u{FEFF}{QUOTED}")),
        ("crlf.json", QUOTED.replace('\n', "\r\n")),
        ("cr.json", QUOTED.replace('\n', "\r")),
        ("unended.json", QUOTED.trim_end().to_owned()),
    ];
    if cfg!(unix) {
        files.push(("a\t\"tab\".json", QUOTED.to_owned()));
    }
    let names = files.iter().map(|(name, _)| *name).collect();
    (
        files.into_iter().fold(Project::new(), |project, (name, text)| project.file(name, text)),
        names,
    )
}

fn apply(project: &Project, patch: &str) {
    fs::write(project.path("fixes.patch"), patch).unwrap();
    Run::of(project.program("git").args(["apply", "-p0", "fixes.patch"])).exits(0);
}

#[test]
fn the_patch_gives_the_bytes_that_fixing_gives() {
    let (fixed, names) = project();
    fixed.run(". --fix").exits(0);
    for is_absolute in [false, true] {
        let (patched, _) = project();
        let folder = if is_absolute { patched.path("") } else { ".".into() };
        apply(&patched, &Run::of(patched.command("--diff").arg(folder)).exits(1).stdout);
        for name in &names {
            assert_eq!(patched.read(name), fixed.read(name), "{name}");
        }
    }
}

#[test]
fn a_file_that_no_patch_can_change_is_named_and_spoils_nothing() {
    let project = Project::new()
        .file("a.json.gz", gzip(QUOTED))
        .file("b.json", powershell(QUOTED))
        .file("c.json", QUOTED);
    let run = project.run(". --diff").exits(1).says("a.json.gz, since").says("b.json, since");
    apply(&project, &run.says("+\"active\": true").stdout);
    assert!(project.read("c.json").contains("\"active\": true"));
}

#[test]
fn a_diff_of_no_file_is_no_success() {
    Project::new().file("notes.txt", "").run(". --diff").exits(2).says("nothing to fix");
}

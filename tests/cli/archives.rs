//! A `.zip` or `.tgz` of resources.

use std::io::{Cursor, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::support::package::Package;
use crate::support::{INVALID, NOT_FHIR, Project, VALID, VALID_XML, lines, report_on};

fn zip(files: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        archive.start_file(*name, SimpleFileOptions::default()).unwrap();
        archive.write_all(content.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn a_zip_is_taken_as_a_folder() {
    let export = lines(&[VALID, INVALID]);
    let archive = zip(&[
        ("trials/a.json", INVALID),
        ("b.xml", VALID_XML),
        ("c.ndjson", &export),
        ("package.json", NOT_FHIR),
        ("notes.txt", "x"),
        ("__MACOSX/._a.json", "x"),
    ]);
    let run = report_on("all.zip", &archive).finds(["1:36 error type", "2:36 error type"]);
    let names =
        ["trials/a.json", "b.xml", "c.ndjson", "c.ndjson"].map(|it| format!("all.zip/{it}"));
    assert_eq!(run.each("file"), names);
    assert_eq!(run.json()["summary"]["skipped"], 1);
    Project::new().run_with_input("-", archive).exits(1).prints("<stdin>/trials/a.json");
}

#[test]
fn the_publishers_folder_of_a_package_is_left_out() {
    let package = Package::new("test.trials#1.0.0", &[])
        .file("package/example/a.json", VALID)
        .file("package/other/log.json", INVALID);
    let project = Project::new().file("a.tgz", package.tgz()).unpacked("unpacked", &package);
    assert_eq!(project.report("a.tgz").each("file"), ["a.tgz/package/example/a.json"]);
    project.run("unpacked").exits(0).prints("Checked 1 resource");
    Project::new().file("other/a.json", INVALID).run(".").exits(1);
}

#[test]
fn a_damaged_archive_is_a_finding_and_the_run_goes_on() {
    let archive = zip(&[("a.json", VALID)]);
    let project = Project::new().file("a.zip", &archive[..60]).file("b.json", VALID);
    let run = project.report("a.zip b.json").exits(1).prints("damaged or cut off");
    assert_eq!(run.each("valid"), [false, true]);
}

#[test]
fn an_archive_is_not_fixed() {
    let archive = zip(&[("a.json", r#"{"resourceType":"Patient","active":"true"}"#)]);
    let project = Project::new().file("a.zip", &archive);
    project.run("a.zip --fix").exits(1).says("cannot fix a.zip");
    assert_eq!(std::fs::read(project.path("a.zip")).unwrap(), archive);
}

//! A `.zip` or `.tgz` of resources.

use std::io::{Cursor, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::support::package::Package;
use crate::support::{
    BAD, INVALID, NOT_FHIR, Project, Run, VALID, VALID_XML, gzip, lines, powershell, report_on,
};

fn zip(files: &[(&str, impl AsRef<[u8]>)]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        archive.start_file(*name, SimpleFileOptions::default()).unwrap();
        archive.write_all(content.as_ref()).unwrap();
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

#[test]
fn a_file_gives_one_result_named_in_a_folder_in_an_archive_and_on_standard_input() {
    let export = lines(&[VALID, INVALID, r#"{"foo":1}"#]);
    let late_resource = lines(&[r#"{"foo":1}"#; 1000]) + VALID;
    let declared = format!(r#"<?xml version="1.0" encoding="UTF-16"?>{VALID_XML}"#);
    let half_a_character = [powershell(VALID), vec![0x00, 0xD8]].concat();
    let cut_off = |bytes: Vec<u8>| bytes[..bytes.len() - 12].to_vec();
    let files: [(&str, Vec<u8>); 11] = [
        ("a.json", BAD.into()),
        ("a.json.gz", gzip(BAD)),
        ("a.json.gz", cut_off(gzip(BAD))),
        ("a.json.gz", gzip(powershell(BAD))),
        ("a.json", half_a_character),
        ("a.xml", powershell(&declared)),
        ("a.ndjson", export.clone().into()),
        ("a.ndjson.gz", gzip(&export)),
        ("a.ndjson", powershell(&export)),
        ("a.ndjson", late_resource.into()),
        ("a.ndjson.gz", cut_off(gzip(lines(&[INVALID; 300])))),
    ];
    let result = |run: Run| (run.code, run.each("line"), run.each("issues"));
    for (index, (name, bytes)) in files.iter().enumerate() {
        let project =
            Project::new().file(&format!("in/{name}"), bytes).file("a.zip", zip(&[(name, bytes)]));
        let named = result(project.report(&format!("in/{name}")));
        assert_ne!(named.2[..], [serde_json::json!([])], "file {index} shows nothing");
        assert_eq!(result(project.report("in")), named, "file {index} in a folder");
        assert_eq!(result(project.report("a.zip")), named, "file {index} in an archive");
        let piped = project.run_with_input("- --format json", bytes.clone());
        assert_eq!(result(piped), named, "file {index} on standard input");
    }
}

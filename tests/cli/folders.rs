//! Which files a walk finds.

use crate::support::{INVALID, NOT_FHIR, Project, VALID, VALID_XML, gzip, lines};

fn holding(files: &[&str]) -> Project {
    files.iter().fold(Project::new(), |project, name| project.file(name, VALID))
}

#[test]
fn each_kind_of_file_is_found_in_any_letter_case_and_in_order() {
    let project = holding(&["d/b.JSON", "d/a.json", "d/c.NdJson", "d/deep/e.jsonl", "d/notes.txt"])
        .file("d/f.Xml", VALID_XML)
        .file("d/g.ndjson.GZ", gzip(VALID))
        .file("d/h.json.gz", gzip(VALID));
    let names =
        ["a.json", "b.JSON", "c.NdJson", "deep/e.jsonl", "f.Xml", "g.ndjson.GZ", "h.json.gz"];
    assert_eq!(project.report("d").exits(0).each("file"), names.map(|name| format!("d/{name}")));
}

#[test]
fn hidden_and_generated_folders_are_passed_over_unless_named() {
    let project =
        holding(&["a.json", "._a.json", ".cache/b.json", "x/node_modules/c.json", "target/d.json"]);
    assert_eq!(project.report(".").each("file"), ["./a.json"]);
    assert_eq!(project.report(".cache target").each("file"), [".cache/b.json", "target/d.json"]);
}

#[test]
fn gitignore_applies_from_the_repository_root_down() {
    let project = holding(&[
        "d/a.json",
        "d/a.tmp.json",
        "d/keep/b.tmp.json",
        "d/later/c.tmp.json",
        "d/out/d.json",
    ])
    .file(".git/HEAD", "")
    .file(".gitignore", lines(&["*.tmp.json", "/d/out/"]))
    .file("d/keep/.gitignore", "!b.tmp.json");
    assert_eq!(project.report("d").each("file"), ["d/a.json", "d/keep/b.tmp.json"]);
    assert_eq!(project.report("d/out d/a.tmp.json").each("file"), ["d/out/d.json", "d/a.tmp.json"]);
}

#[test]
#[cfg(unix)]
fn links_are_followed_and_loops_survived() {
    let project = holding(&["d/a.json", "elsewhere/b.json"]);
    for (link, target) in
        [("d/loop", "."), ("d/more", "../elsewhere"), ("d/dead", "absent"), ("d/self", "self")]
    {
        std::os::unix::fs::symlink(target, project.path(link)).unwrap();
    }
    assert_eq!(
        project.report("d").exits(0).says_nothing().each("file"),
        ["d/a.json", "d/more/b.json"]
    );

    std::os::unix::fs::symlink("absent", project.path("d/dead.json")).unwrap();
    project.run("d").exits(2).says("d/dead.json: it is a link to nothing");
}

#[test]
fn a_file_that_is_zipped_twice_is_not_taken() {
    let project = holding(&["a.json", "b.json.gz.gz"]);
    assert_eq!(project.report(".").exits(0).each("file").len(), 1);
}

#[test]
fn well_formed_files_that_are_not_fhir_are_skipped_and_counted() {
    let project = holding(&["a.json"])
        .file("package.json", NOT_FHIR)
        .file("numbers.json", "[1, 2]")
        .file("pom.xml", "<project><name>site</name></project>");
    project
        .run(".")
        .exits(0)
        .prints("Checked 1 resource (FHIR 5.0.0): 0 errors, 0 warnings, 3 skipped");
}

#[test]
fn a_broken_file_that_may_be_fhir_is_never_skipped() {
    for (name, content) in [
        ("cut.json", r#"{"name": "#),
        ("cut.xml", "<Patient xmlns=\"http://hl7.org/fhir\">"),
        ("empty.json", ""),
        ("key.json", r#"{"ResourceType": "Patient"}"#),
        ("type.json", r#"{"resourceType": "Patiend"}"#),
        ("array.json", &format!("[{VALID}]")),
        ("namespace.xml", "<Patient><active value=\"true\"/></Patient>"),
    ] {
        let run = Project::new().file(name, content).report(".");
        assert_eq!(run.exits(1).each("valid"), [false], "{name}");
    }
}

#[test]
fn a_file_that_is_reached_twice_is_validated_once() {
    assert_eq!(holding(&["d/a.json"]).report("d ./d/a.json d/../d").each("file"), ["d/a.json"]);
}

#[test]
fn the_report_does_not_depend_on_the_number_of_jobs() {
    let project = (0..60)
        .fold(Project::new(), |project, n| {
            project.file(&format!("{n}.json"), [VALID, INVALID][n % 2])
        })
        .file("3.ndjson", lines(&[VALID, INVALID].repeat(1000)));
    let report = |jobs| project.report(&format!(". --jobs {jobs}")).exits(1).stdout;
    assert!(report(1) == report(4));
}

#[test]
fn a_resource_without_its_type_is_known_despite_mistakes_or_few_keys() {
    for (content, help) in [
        (
            r#"{"status":"active","titel":"A","variableDefinition":[{"description":"B"}]}"#,
            "Evidence",
        ),
        (
            r#"{"status":"Active","statistic":{"quantity":{"value":"1"}},"variableDefinition":[{"x":1}]}"#,
            "Evidence",
        ),
        (r#"{"status":"active","title":"Falls"}"#, "add it"),
        (r#"{"status":"active","title":"Falls","autor":"Ann"}"#, "add it"),
        (r#"{"type":"person","membership":"definitional"}"#, "Group"),
        (r#"{"name":[{"family":"Lovelace"}]}"#, "add it"),
        (r#"{"gender":"female","birthDate":"1950"}"#, "add it"),
    ] {
        let run = holding(&["a.json"]).file("b.json", content).run(". --format short");
        run.exits(1).prints("resourceType is missing").prints(help);
    }
}

#[test]
fn a_file_that_only_shares_some_keys_with_a_resource_is_skipped() {
    for content in [
        r#"{"name":"site","version":"1.0.0","description":"A","license":"MIT","author":{"name":"Ann"}}"#,
        r#"{"name":"a.b","version":"1.0.0","url":"http://a.test","title":"A","fhirVersions":["5.0.0"]}"#,
        r#"{"compilerOptions":{"strict":true},"include":["src"]}"#,
        r#"{"type":"string","title":"A","description":"B"}"#,
        r#"{"status":"ok","code":200,"meta":{"page":1}}"#,
        r#"{"status":"active"}"#,
        r#"{"package-id":"a.b","version":"1.0.0","status":"draft","mode":"working","sequence":"STU 1"}"#,
        r#"{"text":"Hello","subject":"Monday","to":"Ann"}"#,
    ] {
        holding(&["a.json"]).file("b.json", content).run(".").exits(0).prints("1 skipped");
    }
}

#[test]
fn a_line_that_is_not_fhir_is_an_error_among_resources_and_else_skipped() {
    let project = holding(&["a.json"]).file("log.ndjson", lines(&[NOT_FHIR; 2]));
    project.run(".").exits(0).prints("2 skipped");
    let project = project.file("b.ndjson", lines(&[NOT_FHIR, VALID, "[1]"]));
    project.report(".").exits(1).finds(["1:1 error type", "3:1 error type"]);
    project.run(". --diff").exits(1);
    let project = project.file("b.ndjson", lines(&[NOT_FHIR; 2000]) + VALID);
    assert_eq!(project.report(".").json()["summary"]["errors"], 2000);
}

//! `--output` never costs the user a file.

use crate::formats::FORMATS;
use crate::support::{BAD, GOOD, INVALID, NOT_FHIR, Project, VALID, gzip, lines};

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

/// Asserts that `--output` refuses a file with this content, in a folder of the run or outside it.
#[track_caller]
fn assert_kept(name: &str, content: &str) {
    let project = Project::new().file("a.json", VALID).file(name, content);
    for input in ["a.json", "."] {
        project
            .run(&format!("{input} --no-config --output {name}"))
            .exits(2)
            .says("would overwrite");
        assert_eq!(project.read(name), content);
    }
}

#[test]
fn a_users_own_outcome_is_not_taken_for_a_report() {
    let outcome = r#"{"resourceType":"OperationOutcome","issue":[{"severity":"fatal","code":"processing","details":{"text":"Down"}}]}"#;
    let entry = format!(r#"{{"fullUrl":"urn:uuid:1","resource":{outcome}}}"#);
    let bundle = r#"{"resourceType":"Bundle","type":"collection","entry":["#;
    let ours = Project::new().file("a.json", INVALID).run("a.json --format outcome").stdout;
    assert_kept("b.json", outcome);
    assert_kept("b.json", &lines(&[bundle, &entry, "]}"]));
    assert_kept("b.json", &ours.replacen(r#""extension""#, r#""id":"mine","extension""#, 1));
    assert_kept("b.ndjson", &format!("{ours}{VALID}\n"));
}

#[test]
fn nor_is_a_resource_without_its_type_or_in_a_wrapper() {
    let typeless =
        r#"{"status":"active","title":"Falls","variableDefinition":[{"description":"Adults"}]}"#;
    assert_kept("b.json", typeless);
    assert_kept("b.ndjson", &lines(&[typeless, typeless]));
    assert_kept("b.json", &format!(r#"{{"results":[{VALID}]}}"#));
    assert_kept("b.json", &format!(r#"{{"file":"a","resource":{VALID}}}"#));
}

#[test]
fn settings_that_the_run_does_not_use_are_kept_too() {
    assert_kept("known.json", include_str!("data/baseline-1.json"));
    assert_kept("ebm-validate.toml", "version = 1");
}

#[test]
fn so_is_an_export_past_the_limit_on_one_file() {
    const SIZE: u64 = 257 << 20;
    let project = Project::new().file("a.json", VALID).file("b.ndjson", lines(&[VALID; 3]));
    let export = std::fs::File::options().write(true).open(project.path("b.ndjson")).unwrap();
    export.set_len(SIZE).unwrap();
    project.run("a.json --output b.ndjson").exits(2).says("would overwrite");
    assert_eq!(export.metadata().unwrap().len(), SIZE);
}

#[test]
fn any_report_an_empty_file_and_other_text_are_replaced() {
    let project = Project::new().file("a.json", VALID).file("b.json", BAD).file("c.json", NOT_FHIR);
    let runs =
        ["a.json", "b.json", "a.json b.json absent.json", "absent.json", "c.json --skip-non-fhir"];
    let report = |format| runs.map(|it| project.run(&format!("{it} --format {format}")).stdout);
    let mut earlier = FORMATS.map(report).concat();
    let stopped = project.run("a.json b.json --format outcome").stdout;
    earlier.push(stopped[..stopped.len() - 40].to_owned());
    earlier.extend(["", "Notes for Monday\n", NOT_FHIR].map(str::to_owned));
    for text in earlier {
        std::fs::write(project.path("report"), &text).unwrap();
        assert_eq!(project.run("a.json --output report").code, Some(0), "{text}");
        assert!(project.read("report").starts_with("Checked 1 resource"));
    }
}

#[test]
fn so_is_an_outcome_of_the_last_release() {
    let earlier = include_str!("data/released-outcome.json");
    let project = Project::new().file("a.json", VALID).file("report.json", earlier);
    project.run(". --output report.json").exits(0).says("Checked 1 resource ");
}

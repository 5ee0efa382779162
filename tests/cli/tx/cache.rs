//! The answers that are kept on disk.

use std::fs;
use std::path::PathBuf;

use walkdir::WalkDir;

use super::*;

const DAY: u64 = 24 * 60 * 60;

fn cache_file(project: &Project) -> PathBuf {
    let paths = WalkDir::new(project.path("")).into_iter().map(|entry| entry.unwrap().into_path());
    paths
        .into_iter()
        .find(|path| path.parent().unwrap().ends_with("ebm-validate/terminology-2"))
        .unwrap()
}

/// Makes every answer so many seconds older.
fn age(project: &Project, seconds: u64) {
    let older = |line: &str| {
        let mut answer: Value = serde_json::from_str(line).unwrap();
        answer["asked"] = (answer["asked"].as_u64().unwrap() - seconds).into();
        format!("{answer}\n")
    };
    let text = fs::read_to_string(cache_file(project)).unwrap();
    let aged: String = text.lines().filter(|line| !line.is_empty()).map(older).collect();
    fs::write(cache_file(project), aged).unwrap();
}

fn with_each_verdict() -> Project {
    project_with(&["death", "no-such"])
        .file("b.json", coded_in("http://trials.test/drugs", &["aspirin"]))
}

#[test]
fn a_warm_run_gives_the_same_report_and_opens_no_socket() {
    let (project, server) = (with_each_verdict(), terminology_server());
    let cold = validate(&project, &server, "a.json b.json");
    assert_eq!(verdicts(&cold), ["error code", "info not-checked"]);
    let connections = server.connections();
    assert_eq!(validate(&project, &server, "a.json b.json").issues(), cold.issues());
    assert_eq!(server.connections(), connections);
}

#[test]
fn ignorance_expires_after_a_day_and_an_answer_after_a_week() {
    let (project, server) = (with_each_verdict(), terminology_server());
    let asked_in_a_run = || {
        let before = server.received().len();
        validate(&project, &server, "a.json b.json").exits(1);
        let mut codes = asked(&server)[before..].concat();
        codes.sort();
        codes
    };
    assert_eq!(asked_in_a_run(), ["aspirin", "death", "no-such"]);
    age(&project, DAY);
    assert_eq!(asked_in_a_run(), ["aspirin"]);
    age(&project, 6 * DAY);
    assert_eq!(asked_in_a_run(), ["aspirin", "death", "no-such"]);
}

#[test]
fn each_server_has_its_own_answers() {
    let project = project_with(&["death"]);
    for server in [terminology_server(), terminology_server()] {
        validate(&project, &server, "a.json").exits(0);
        assert_eq!(asked(&server), [["death"]]);
    }
}

#[test]
fn a_failure_is_not_kept() {
    let path = "/CodeSystem/$validate-code";
    let yes = json!({"resourceType": "Parameters", "parameter": [{"name": "result", "valueBoolean": true}]});
    let server = Server::start().route(path, Reply::Status(400)).route(path, Reply::Json(200, yes));
    let project = project_with(&["death"]);
    assert_eq!(verdicts(&validate(&project, &server, "a.json")), ["info not-checked"]);
    assert_eq!(verdicts(&validate(&project, &server, "a.json")), [""; 0]);
}

#[test]
fn a_cache_that_is_broken_or_cannot_be_written_is_done_without() {
    let (project, server) = (project_with(&["no-such"]), terminology_server());
    validate(&project, &server, "a.json").exits(1);
    let file = cache_file(&project);
    fs::write(&file, b"\xFF{\"asked\":").unwrap();
    validate(&project, &server, "a.json").exits(1).says_nothing();
    fs::remove_file(&file).and_then(|()| fs::create_dir(&file)).unwrap();
    validate(&project, &server, "a.json").exits(1).says_nothing();
    assert_eq!(asked(&server), [["no-such"]; 3]);
}

#[test]
fn an_unexplained_not_found_names_its_status_and_is_not_kept() {
    let path = "/CodeSystem/$validate-code";
    let absent = json!({"resourceType": "OperationOutcome", "issue": [{"code": "not-found"}]});
    let yes = json!({"resourceType": "Parameters", "parameter": [{"name": "result", "valueBoolean": true}]});
    let server = Server::start().route("/metadata", Reply::Status(200));
    let server = server.route(path, Reply::Json(404, absent)).route(path, Reply::Json(200, yes));
    let project = project_with(&["death"]);
    let first = validate(&project, &server, "a.json").prints("answered 404 for this code");
    assert_eq!(verdicts(&first), ["info not-checked"]);
    assert_eq!(verdicts(&validate(&project, &server, "a.json")), [""; 0]);
}

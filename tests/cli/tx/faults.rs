//! A server that cannot say gives one `not-checked` for the code: never an error, and never a pass.

use super::*;

const FILES: usize = 10;

/// Validates several files, with a code of its own in each, none of which can be checked.
#[track_caller]
fn none_is_checked(server: &Server, cause: &str) {
    let project = (0..FILES).fold(Project::new(), |project, number| {
        project.file(&format!("{number}.json"), coded(&[&format!("no-{number}")]))
    });
    let mut command = project.command(&format!(". --format json --tx {}", server.url));
    let run = Run::of(command.env("EBM_VALIDATE_TIMEOUT", "3")).exits(0).prints(cause);
    assert_eq!(verdicts(&run), ["info not-checked"; FILES]);
}

#[test]
fn a_silent_server_is_waited_for_once() {
    let server = Server::start().answering(|_| Reply::Silence);
    none_is_checked(&server, "did not answer within 3 s");
    assert_eq!(server.connections(), 1);
}

#[test]
fn a_server_that_is_down_gets_the_retries_of_one_question() {
    for (reply, cause) in [(Reply::HangUp, "hung up"), (Reply::Later(503, "0".into()), "503")] {
        let server = Server::start().answering(move |_| reply.clone());
        none_is_checked(&server, cause);
        assert_eq!(server.connections(), 3);
    }
}

#[test]
fn what_is_no_terminology_server_is_not_asked_for_each_code() {
    for (reply, cause) in [
        (Reply::Body(b"<html>Please sign in</html>".into()), "did not answer as FHIR's"),
        (Reply::Status(404), "404"),
        (Reply::Status(401), "401"),
    ] {
        let server = Server::start().answering(move |_| reply.clone());
        none_is_checked(&server, cause);
        // Each form of batch may be offered first.
        assert!(server.connections() <= 3, "{:?}", server.requests());
    }
}

#[test]
fn a_server_that_always_crashes_is_given_up() {
    let server = Server::start().answering(|_| Reply::Later(500, "0".into()));
    none_is_checked(&server, "500");
    // Three tries for each of two batches and two codes.
    assert!(server.connections() <= 12, "{:?}", server.requests());
}

#[test]
fn a_code_that_crashes_the_server_does_not_keep_the_others_from_it() {
    let server = Server::start().answering(|request| {
        let crashes = body_of(request).to_string().contains("crash");
        if crashes { Reply::Later(500, "0".into()) } else { reply(request) }
    });
    let run = validate(&project_with(&["crash", "death", "no-such"]), &server, "a.json");
    assert_eq!(verdicts(&run), ["info not-checked", "error code"]);
}

#[test]
fn an_unknown_system_is_not_checked() {
    let project = Project::new().file("a.json", coded_in("http://trials.test/drugs", &["aspirin"]));
    let run = validate(&project, &terminology_server(), "a.json").exits(0);
    assert_eq!(verdicts(&run.prints("does not know the code system")), ["info not-checked"]);
}

#[test]
fn a_code_under_a_binding_still_gets_one_finding() {
    let refusing = Server::start().answering(|_| Reply::Status(401));
    for (server, system) in [
        (refusing, OUTCOMES),
        (terminology_server(), OUTCOMES),
        (terminology_server(), "http://trials.test/drugs"),
    ] {
        let project = Project::new().file("a.json", coded_in(system, &["death"]));
        let project = with_binding(project, "http://trials.test/benefits");
        let run = validate(&project, &server, "a.json --profile harm.json").exits(0);
        assert_eq!(verdicts(&run), ["info not-checked"], "{system}");
    }
}

#[test]
fn a_server_that_says_it_could_not_validate_has_not_rejected_the_code() {
    let message = format!("The service was unable to provide validation for {OUTCOMES}#death");
    let parameters = json!([{"name": "result", "valueBoolean": false}, {"name": "message", "valueString": message}]);
    let answer = json!({"resourceType": "Parameters", "parameter": parameters});
    let server = Server::start().answering(move |_| Reply::Json(200, answer.clone()));
    let run = validate(&project_with(&["death"]), &server, "a.json").exits(0);
    assert_eq!(verdicts(&run), ["info not-checked"]);
}

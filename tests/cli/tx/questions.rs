//! What is asked, and what the answers mean.

use super::*;
use crate::support::{NONE, VALID, lines};

#[test]
fn the_server_decides_whether_a_code_exists() {
    let (project, server) = (project_with(&["death", "no-such"]), terminology_server());
    assert_eq!(verdicts(&project.report("a.json").exits(0)), NONE);
    let run =
        validate(&project, &server, "a.json").exits(1).prints("there is no code \\\"no-such\\\"");
    assert_eq!(verdicts(&run), ["error code"]);
}

#[test]
fn the_server_decides_a_binding() {
    let server = terminology_server();
    for (code, expected) in [("death", &[][..]), ("cure", &["error binding"])] {
        let project = with_binding(project_with(&[code]), HARMS);
        assert_eq!(verdicts(&project.report("a.json --profile harm.json")), ["info not-checked"]);
        assert_eq!(verdicts(&validate(&project, &server, "a.json --profile harm.json")), expected);
    }
}

#[test]
fn what_is_decided_offline_is_not_asked() {
    let gender = coded_in("http://hl7.org/fhir/administrative-gender", &["female", "femal"]);
    let (project, server) =
        (Project::new().file("a.json", gender).file("b.json", VALID), terminology_server());
    assert_eq!(verdicts(&validate(&project, &server, ".")), ["error code"]);
    assert_eq!(server.connections(), 0);
}

#[test]
fn codes_go_in_batches_of_a_hundred() {
    let codes: Vec<String> = (0..250).map(|number| format!("code-{number}")).collect();
    let project = project_with(&codes.iter().map(String::as_str).collect::<Vec<_>>());
    let server = terminology_server();
    assert_eq!(verdicts(&validate(&project, &server, "a.json")), NONE);
    assert_eq!(asked(&server).iter().map(Vec::len).collect::<Vec<_>>(), [100, 100, 50]);
}

#[test]
fn each_code_is_asked_once_in_a_run() {
    for flags in ["", "--check-references"] {
        let stream = lines(&[&coded(&["death", "fall"]), &coded(&["fall", "no-such"])]);
        let project = (0..20).fold(Project::new().file("all.ndjson", stream), |project, number| {
            project.file(&format!("{number}.json"), coded(&["cure", "death", "no-such"]))
        });
        let server = terminology_server();
        assert_eq!(
            verdicts(&validate(&project, &server, &format!(". {flags}"))),
            ["error code"; 21]
        );
        let mut codes = asked(&server).concat();
        codes.sort();
        assert_eq!(codes, ["cure", "death", "fall", "no-such"]);
    }
}

#[test]
fn a_server_that_takes_no_batch_is_offered_each_form_only_once() {
    let unsupported =
        json!({"resourceType": "OperationOutcome", "issue": [{"code": "not-supported"}]});
    let entry = json!({"response": {"status": "404 Not Found", "outcome": unsupported}});
    let without_operations = json!({"resourceType": "Bundle", "entry": [entry, entry]});
    let operation = "/CodeSystem/$batch-validate-code";
    for refusal in
        [Reply::Status(405), Reply::Json(400, unsupported), Reply::Json(200, without_operations)]
    {
        let stream = lines(&[&coded(&["death", "no-such"]), &coded(&["cure", "fall"])]);
        let project = Project::new().file("a.ndjson", stream);
        let server = terminology_server().route("/", refusal).route(operation, Reply::Status(404));
        assert_eq!(verdicts(&validate(&project, &server, "a.ndjson --jobs 1")), ["error code"]);
        let mut requests = server.requests();
        requests.sort();
        assert_eq!(requests[..2], ["POST /".to_owned(), format!("POST {operation}")]);
        assert_eq!(requests[2..], ["POST /CodeSystem/$validate-code"; 4]);
    }
}

#[test]
fn a_batch_of_unknown_systems_does_not_end_the_batches() {
    let absent = json!({"resourceType": "OperationOutcome", "issue": [{"code": "not-found"}]});
    let entry = json!({"response": {"status": "404 Not Found", "outcome": absent}});
    let batch = json!({"resourceType": "Bundle", "entry": [entry, entry]});
    let server = Server::start().route("/metadata", Reply::Status(200)).answering(move |request| {
        let body = body_of(request);
        match (body.to_string().contains(OUTCOMES), body["resourceType"] == "Bundle") {
            (true, _) => reply(request),
            (false, true) => Reply::Json(200, batch.clone()),
            (false, false) => Reply::Json(404, absent.clone()),
        }
    });
    let unknown = coded_in("http://trials.test/drugs", &["aspirin", "heparin"]);
    let project = Project::new().file("a.ndjson", lines(&[&unknown, &coded(&["cure", "fall"])]));
    assert_eq!(
        verdicts(&validate(&project, &server, "a.ndjson --jobs 1")),
        ["info not-checked"; 2]
    );
    assert_eq!(asked(&server).last().unwrap(), &["cure", "fall"]);
}

#[test]
fn nothing_of_a_resource_is_sent_but_its_codings() {
    let coding = json!({"system": OUTCOMES, "version": "2", "code": "death", "display": "Death"});
    let resource = json!({
        "resourceType": "Basic", "id": "private", "subject": {"display": "private"},
        "code": {"coding": [coding], "text": "private"},
    });
    let (project, server) =
        (Project::new().file("private.json", resource.to_string()), terminology_server());
    validate(&project, &server, "private.json").exits(0);

    let [request] = &server.received()[..] else { panic!("{:?}", server.requests()) };
    let parameters = json!([
        {"name": "url", "valueUri": OUTCOMES},
        {"name": "version", "valueString": "2"},
        {"name": "code", "valueCode": "death"},
        {"name": "display", "valueString": "Death"},
    ]);
    assert_eq!(body_of(request), json!({"resourceType": "Parameters", "parameter": parameters}));
    assert!(!format!("{} {:?}", request.target, request.headers).contains("private"));
}

#[test]
fn the_flag_wins_over_the_environment_and_that_over_the_configuration() {
    let [flagged, of_environment, configured] = [(); 3].map(|()| terminology_server());
    let project = project_with(&["death"]).config(&format!("tx = \"{}\"", configured.url));
    let connections = || [&flagged, &of_environment, &configured].map(Server::connections);
    let run = |arguments: &str| {
        Run::of(project.command(arguments).env("EBM_VALIDATE_TX", &of_environment.url)).exits(0);
    };
    run("a.json --tx n/a");
    assert_eq!(connections(), [0, 0, 0]);
    run(&format!("a.json --tx {}", flagged.url));
    assert_eq!(connections(), [1, 0, 0]);
    run("a.json");
    assert_eq!(connections(), [1, 1, 0]);
    project.run("a.json").exits(0);
    assert_eq!(connections(), [1, 1, 1]);
}

#[test]
fn what_is_no_url_is_refused() {
    project_with(&["death"]).run("a.json --tx terminology").exits(2).says("no http or https URL");
}

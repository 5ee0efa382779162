//! What HL7's terminology ecosystem guide lays down, against a server that behaves as HL7's does.

use super::*;
use crate::support::NONE;

const ISSUE_TYPES: &str = "http://hl7.org/fhir/tools/CodeSystem/tx-issue-type";
const OWN: &str = "http://trials.test/own";

/// It takes no Bundle, and gives an issue type even to the 404 of a path that it does not have.
fn ecosystem_server() -> Server {
    Server::start().answering(|request| match request.target.rsplit_once('$') {
        Some(("/CodeSystem/" | "/ValueSet/", "validate-code")) => {
            Reply::Json(200, coded_answer(&body_of(request)))
        }
        Some(("/CodeSystem/", "batch-validate-code")) => {
            let validation = |it: &Value| {
                // Here, a `url` would be taken for that of a value set.
                assert_eq!(it["resource"]["parameter"][0]["name"], "coding");
                json!({"name": "validation", "resource": coded_answer(&it["resource"])})
            };
            let body = body_of(request);
            Reply::Json(200, parameters(items(&body["parameter"]).iter().map(validation).collect()))
        }
        _ => Reply::Json(404, outcome("not-found", "The CodeSystem or ValueSet was not found")),
    })
}

fn parameters(all: Vec<Value>) -> Value {
    json!({"resourceType": "Parameters", "parameter": Value::Array(all)})
}

fn outcome(kind: &str, text: &str) -> Value {
    let details = json!({"coding": [{"system": ISSUE_TYPES, "code": kind}], "text": text});
    json!({"resourceType": "OperationOutcome", "issue": [{"severity": "error", "details": details}]})
}

/// Every code is shown as "Death". Those that start with "old-" are inactive.
fn coded_answer(question: &Value) -> Value {
    let code = parameter(question, "code");
    let fault = match parameter(question, "display") {
        _ if code.starts_with("no-") => Some("invalid-code"),
        "" | "Death" => None,
        _ => Some("invalid-display"),
    };
    let mut all = vec![
        json!({"name": "result", "valueBoolean": fault.is_none()}),
        json!({"name": "display", "valueString": "Death"}),
        json!({"name": "inactive", "valueBoolean": code.starts_with("old-")}),
    ];
    all.extend(fault.map(|kind| json!({"name": "issues", "resource": outcome(kind, "No")})));
    parameters(all)
}

fn displayed(codings: &[(&str, &str)]) -> Project {
    let coding = |it: &(&str, &str)| json!({"system": OUTCOMES, "code": it.0, "display": it.1});
    let codings: Value = codings.iter().map(coding).collect();
    let resource = json!({"resourceType": "Basic", "code": {"coding": codings}});
    Project::new().file("a.json", resource.to_string())
}

/// Binds the code of `a.json` to a value set of the user's own.
fn with_own_value_set(code: &str, compose: &Value) -> Project {
    let value_set = |url: &str, compose: &Value| {
        let mut resource = json!({"resourceType": "ValueSet", "url": url, "version": "3"});
        (resource["status"], resource["description"]) = (json!("draft"), json!("private"));
        resource["compose"] = compose.clone();
        resource.to_string()
    };
    with_binding(project_with(&[code]), OWN)
        .file("guide/own.json", value_set(OWN, compose))
        .file("guide/harms.json", value_set(HARMS, &harmful()))
}

fn harmful() -> Value {
    let filter = json!({"property": "concept", "op": "is-a", "value": "harm"});
    json!({"include": [{"system": OUTCOMES, "filter": [filter]}]})
}

const BOUND: &str = "a.json --profile harm.json --ig guide";

fn uploaded(server: &Server) -> Vec<Value> {
    let about_value_set = server.received().into_iter().find(|it| it.target.contains("ValueSet"));
    let body = body_of(&about_value_set.unwrap());
    assert_eq!([parameter(&body, "url"), parameter(&body, "valueSetVersion")], [OWN, "3"]);
    let resources = items(&body["parameter"]).iter().filter(|it| it["name"] == "tx-resource");
    resources.map(|it| it["resource"].clone()).collect()
}

#[test]
fn the_batch_operation_is_used_where_a_bundle_is_refused() {
    let codes: Vec<String> = (1..300).map(|number| format!("code-{number}")).collect();
    let codes: Vec<&str> = codes.iter().map(String::as_str).chain(["no-such"]).collect();
    let server = ecosystem_server();
    assert_eq!(verdicts(&validate(&project_with(&codes), &server, "a.json")), ["error code"]);
    assert_eq!(server.requests()[0], "POST /");
    assert_eq!(server.requests()[1..], ["POST /CodeSystem/$batch-validate-code"; 3]);
}

#[test]
fn an_inactive_code_and_a_rejected_display_are_warnings_from_the_cache_too() {
    let project = displayed(&[("death", "Death"), ("old-death", "Death"), ("demise", "Cure")]);
    let server = ecosystem_server();
    for _ in 0..2 {
        let run = validate(&project, &server, "a.json").exits(0);
        let run = run.prints(r#"\"old-death\" is inactive"#).prints(r#"\"Death\", not \"Cure\""#);
        assert_eq!(verdicts(&run), ["warning code"; 2]);
        assert_eq!(server.connections(), 2);
    }
}

#[test]
fn a_bare_no_for_a_wrong_display_is_not_held_against_the_code() {
    let project = displayed(&[("death", "Death"), ("demise", "Cure"), ("no-such", "Cure")]);
    let run = validate(&project, &terminology_server(), "a.json");
    assert_eq!(verdicts(&run), ["warning code", "error code"]);
}

#[test]
fn a_loaded_value_set_is_sent_with_its_versions_and_its_choice_of_active_codes() {
    for compose in [
        harmful(),
        json!({"include": [{"system": OUTCOMES, "version": "2"}]}),
        json!({"inactive": false, "include": [{"system": OUTCOMES}]}),
        json!({"include": harmful()["include"], "exclude": [{"system": OUTCOMES, "concept": [{"code": "fall"}]}]}),
    ] {
        let server = ecosystem_server();
        let run = validate(&with_own_value_set("death", &compose), &server, BOUND);
        assert_eq!(verdicts(&run), NONE);
        let expected = json!({
            "resourceType": "ValueSet", "url": OWN, "version": "3", "status": "active", "compose": compose,
        });
        assert_eq!(uploaded(&server), [expected]);
    }
}

#[test]
fn so_are_the_value_sets_that_it_imports() {
    let project = with_own_value_set("death", &json!({"include": [{"valueSet": [HARMS]}]}));
    let server = ecosystem_server();
    validate(&project, &server, BOUND).exits(0);
    let composed: Vec<Value> = uploaded(&server).iter().map(|it| it["compose"].clone()).collect();
    assert_eq!(composed, [json!({"include": [{"valueSet": [format!("{HARMS}|3")]}]}), harmful()]);
}

#[test]
fn an_edited_value_set_is_asked_about_again() {
    let (project, server) = (with_own_value_set("death", &harmful()), ecosystem_server());
    validate(&project, &server, BOUND).exits(0);
    let edited = project.read("guide/own.json").replace("is-a", "descendent-of");
    validate(&project.file("guide/own.json", edited), &server, BOUND).exits(0);
    assert_eq!(server.requests().iter().filter(|it| it.contains("ValueSet")).count(), 2);
}

#[test]
fn a_server_that_takes_no_value_set_is_asked_about_its_own_copy() {
    let server = Server::start().answering(|request| {
        if body_of(request).to_string().contains("tx-resource") {
            return Reply::Json(400, outcome("invalid-data", "What is tx-resource?"));
        }
        Reply::Json(200, coded_answer(&body_of(request)))
    });
    assert_eq!(verdicts(&validate(&with_own_value_set("death", &harmful()), &server, BOUND)), NONE);
}

#[test]
fn a_mistyped_url_is_named_and_is_no_unknown_code_system() {
    let (project, server) = (project_with(&["cure", "death", "fall"]), ecosystem_server());
    for runs in 1..=2 {
        let run = project.report(&format!("a.json --tx {}/fihr", server.url)).exits(0);
        let run = run.prints("/fihr is not the base URL of a FHIR server");
        assert_eq!(verdicts(&run), ["info not-checked"; 3]);
        // Each form of batch, one code, and the metadata. Nothing is cached.
        assert_eq!(server.connections(), 4 * runs);
    }
}

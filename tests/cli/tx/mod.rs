//! `--tx`, against a terminology server on loopback.

mod cache;
mod credentials;
mod ecosystem;
mod faults;
mod questions;

use serde_json::{Value, json};

use crate::support::server::{Reply, Request, Server};
use crate::support::{Project, Run, items, text};

/// The one code system that the server knows.
const OUTCOMES: &str = "http://trials.test/outcomes";
/// The one value set that it knows, which has "death" alone.
const HARMS: &str = "http://trials.test/harms";

/// It takes batches, and knows every code of [`OUTCOMES`] but those that start with "no-".
/// It gives no coded issues, and takes no display but "Death".
fn terminology_server() -> Server {
    Server::start().answering(reply)
}

fn reply(request: &Request) -> Reply {
    let body = body_of(request);
    if body["resourceType"] != "Bundle" {
        return Reply::Json(200, answer(&body));
    }
    let entry =
        |it: &Value| json!({"response": {"status": "200 OK"}, "resource": answer(&it["resource"])});
    let entries: Vec<Value> = items(&body["entry"]).iter().map(entry).collect();
    Reply::Json(200, json!({"resourceType": "Bundle", "type": "batch-response", "entry": entries}))
}

fn answer(question: &Value) -> Value {
    let [url, code, display] = ["url", "code", "display"].map(|name| parameter(question, name));
    let (result, message) = match url {
        OUTCOMES => (!code.starts_with("no-") && matches!(display, "" | "Death"), "Checked"),
        HARMS => (code == "death", "Checked"),
        _ => (false, "Unknown code system"),
    };
    let parameters = json!([{"name": "result", "valueBoolean": result}, {"name": "message", "valueString": message}]);
    json!({"resourceType": "Parameters", "parameter": parameters})
}

/// The parameter of this name, or that part of a Coding. It is empty if there is neither.
fn parameter<'v>(question: &'v Value, name: &str) -> &'v str {
    let value_in = |it: &'v Value| {
        if it["name"] != name {
            return it["valueCoding"][name].as_str();
        }
        ["valueUri", "valueCode", "valueString"].iter().find_map(|key| it[key].as_str())
    };
    items(&question["parameter"]).iter().find_map(value_in).unwrap_or_default()
}

fn body_of(request: &Request) -> Value {
    serde_json::from_slice(&request.body).unwrap_or_default()
}

/// The codes of each request so far.
fn asked(server: &Server) -> Vec<Vec<String>> {
    let codes = |body: Value| match body["entry"].as_array() {
        Some(entries) => {
            entries.iter().map(|it| parameter(&it["resource"], "code").to_owned()).collect()
        }
        None => vec![parameter(&body, "code").to_owned()],
    };
    server.received().iter().map(body_of).filter(Value::is_object).map(codes).collect()
}

/// A resource of one line.
fn coded_in(system: &str, codes: &[&str]) -> String {
    let codings: Vec<Value> =
        codes.iter().map(|code| json!({"system": system, "code": code})).collect();
    json!({"resourceType": "Basic", "code": {"coding": codings}}).to_string()
}

fn coded(codes: &[&str]) -> String {
    coded_in(OUTCOMES, codes)
}

/// A project with the file `a.json`.
fn project_with(codes: &[&str]) -> Project {
    Project::new().file("a.json", coded(codes))
}

/// Adds the profile `harm.json`, which binds the code to a value set that is not loaded.
fn with_binding(project: Project, value_set: &str) -> Project {
    let binding = json!({"strength": "required", "valueSet": value_set});
    let profile = json!({
        "resourceType": "StructureDefinition", "url": "http://trials.test/harm", "name": "Harm",
        "status": "active", "kind": "resource", "abstract": false, "type": "Basic",
        "baseDefinition": "http://hl7.org/fhir/StructureDefinition/Basic", "derivation": "constraint",
        "differential": {"element": [{"id": "Basic.code", "path": "Basic.code", "binding": binding}]},
    });
    project.file("harm.json", profile.to_string())
}

fn validate(project: &Project, server: &Server, arguments: &str) -> Run {
    project.report(&format!("{arguments} --tx {}", server.url))
}

/// Each finding as `severity rule`.
fn verdicts(run: &Run) -> Vec<String> {
    let verdict = |it: &Value| format!("{} {}", text(&it["severity"]), text(&it["rule"]));
    run.issues().iter().map(verdict).collect()
}

//! The server's CapabilityStatement.

use jiff::Timestamp;
use serde_json::json;

use crate::definitions::Release;
use crate::document::Json;

/// Clients such as HAPI FHIR's read `fhirVersion` here, and refuse a server of another release.
pub fn statement(release: &Release, started: Timestamp) -> Json {
    let validate = json!({
        "name": "validate",
        "definition": "http://hl7.org/fhir/OperationDefinition/Resource-validate",
        "documentation": "For a resource of any type, at the level of the system, the type or the instance.",
    });
    let software = json!({"name": env!("CARGO_PKG_NAME"), "version": env!("CARGO_PKG_VERSION")});
    Json::object([("resourceType", "CapabilityStatement".into())])
        .with("name", "EbmValidate")
        .with("status", "active")
        .with("date", started.strftime("%Y-%m-%dT%H:%M:%SZ").to_string())
        .with("kind", "instance")
        .with("software", software)
        .with("implementation", json!({"description": "Validates resources, and stores none."}))
        .with("fhirVersion", release.version.as_str())
        .with("format", vec!["json", "xml"])
        .with("rest", json!([{"mode": "server", "operation": [validate]}]))
}

//! The server's CapabilityStatement.

use jiff::Timestamp;
use serde_json::{Value, json};

use crate::definitions::Release;

/// Clients such as HAPI FHIR's read `fhirVersion` here, and refuse a server of another release.
pub fn statement(release: &Release, started: Timestamp) -> Value {
    let validate = json!({
        "name": "validate",
        "definition": "http://hl7.org/fhir/OperationDefinition/Resource-validate",
        "documentation": "For a resource of any type, at the level of the system, the type or the instance.",
    });
    json!({
        "resourceType": "CapabilityStatement",
        "name": "EbmValidate",
        "status": "active",
        "date": started.strftime("%Y-%m-%dT%H:%M:%SZ").to_string(),
        "kind": "instance",
        "software": {"name": env!("CARGO_PKG_NAME"), "version": env!("CARGO_PKG_VERSION")},
        "implementation": {"description": "Validates resources, and stores none."},
        "fhirVersion": release.version,
        "format": ["json", "xml"],
        "rest": [{"mode": "server", "operation": [validate]}],
    })
}

//! Definitions as an author's tools write them: a differential, and no snapshot.

use serde_json::{Value, json};

use super::With;

/// The canonical URL of a definition of our own.
pub fn own(id: &str) -> String {
    format!("https://guide.test/{id}")
}

/// The canonical URL of one of HL7's StructureDefinitions.
pub fn core(id: &str) -> String {
    format!("http://hl7.org/fhir/StructureDefinition/{id}")
}

/// Each element's `id` leaves out the type; its `path` and `sliceName` follow from it.
pub fn profile(id: &str, type_name: &str, elements: Value) -> Value {
    let elements: Vec<Value> =
        elements.as_array().unwrap().iter().map(|it| element(type_name, it)).collect();
    definition("StructureDefinition", id).with(json!({
        "type": type_name,
        "baseDefinition": core(type_name),
        "derivation": "constraint",
        "differential": {"element": elements},
    }))
}

fn element(type_name: &str, stated: &Value) -> Value {
    let id = stated["id"].as_str().map_or(type_name.to_owned(), |id| format!("{type_name}.{id}"));
    let names: Vec<&str> = id.split('.').filter_map(|step| step.split(':').next()).collect();
    let slice = id.rsplit('.').next().and_then(|step| Some(step.split_once(':')?.1));
    stated.clone().with(json!({"id": id, "path": names.join("."), "sliceName": slice}))
}

/// An extension that takes a string, in one context.
pub fn string_extension(id: &str, context_type: &str, context: &str) -> Value {
    let elements = json!([
        {"id": "url", "fixedUri": own(id)},
        {"id": "value[x]", "type": [{"code": "string"}]},
    ]);
    profile(id, "Extension", elements)
        .with(json!({"context": [{"type": context_type, "expression": context}]}))
}

/// Open slicing by one discriminator.
pub fn by(kind: &str, path: &str) -> Value {
    json!({"discriminator": [{"type": kind, "path": path}], "rules": "open"})
}

pub fn invariant(key: &str, severity: &str, expression: &str) -> Value {
    json!({"key": key, "severity": severity, "human": "It must hold", "expression": expression})
}

pub fn required(value_set: &str) -> Value {
    json!({"strength": "required", "valueSet": value_set})
}

/// The types of an element that refers to any of these profiles.
pub fn reference_to(targets: &[String]) -> Value {
    json!([{"code": "Reference", "targetProfile": targets}])
}

pub fn definition(resource_type: &str, id: &str) -> Value {
    json!({"resourceType": resource_type, "id": id, "url": own(id), "name": id, "status": "draft"})
}

//! The least that is valid, for a test to add to.

use serde_json::{Value, json};

pub const UCUM: &str = "http://unitsofmeasure.org";
pub const SNOMED: &str = "http://snomed.info/sct";
/// A code system that no package defines, so that any code passes.
pub const LOCAL: &str = "https://codes.test";

pub trait With {
    /// Sets these members of an object; `null` removes one.
    fn with(self, members: Value) -> Value;
}

impl With for Value {
    fn with(mut self, members: Value) -> Value {
        let object = self.as_object_mut().unwrap();
        for (key, value) in members.as_object().unwrap() {
            match value {
                Value::Null => object.remove(key),
                _ => object.insert(key.clone(), value.clone()),
            };
        }
        self
    }
}

pub fn resource(type_name: &str, members: Value) -> Value {
    json!({"resourceType": type_name}).with(members)
}

pub fn patient(members: Value) -> Value {
    resource("Patient", members)
}

pub fn observation(members: Value) -> Value {
    resource("Observation", json!({"status": "final", "code": {"text": "Weight"}})).with(members)
}

pub fn plan(members: Value) -> Value {
    resource("PlanDefinition", json!({"status": "active"})).with(members)
}

/// As R5 writes it.
pub fn evidence(members: Value) -> Value {
    let variables = json!([{"variableRole": {"text": "population"}}]);
    resource("Evidence", json!({"status": "active", "variableDefinition": variables})).with(members)
}

/// A Bundle of resources, each with its `fullUrl`.
pub fn bundle(kind: &str, entries: &[(&str, Value)]) -> Value {
    let entries: Vec<Value> =
        entries.iter().map(|(url, it)| json!({"fullUrl": url, "resource": it})).collect();
    resource("Bundle", json!({"type": kind, "entry": entries}))
}

/// A Parameters that carries one value, given as JSON text so that numbers stay as written.
pub fn carrying(type_name: &str, value: impl std::fmt::Display) -> String {
    let key = format!("value{}{}", type_name[..1].to_uppercase(), &type_name[1..]);
    format!(r#"{{"resourceType": "Parameters", "parameter": [{{"name": "p", "{key}": {value}}}]}}"#)
}

/// The path of the value that [`carrying`] holds.
pub fn carried(type_name: &str) -> String {
    format!("Parameters.parameter[0].value.ofType({type_name})")
}

pub fn coding(system: &str, code: &str) -> Value {
    json!({"system": system, "code": code})
}

/// A CodeableConcept with codes of the [`LOCAL`] system.
pub fn concept(codes: &[&str]) -> Value {
    json!({"coding": codes.iter().map(|code| coding(LOCAL, code)).collect::<Vec<_>>()})
}

/// An Observation with one component for each code.
pub fn components(codes: &[&str]) -> Value {
    let all: Vec<Value> = codes.iter().map(|code| json!({"code": concept(&[code])})).collect();
    observation(json!({"component": all}))
}

pub fn quantity(value: impl Into<Value>, unit: &str) -> Value {
    json!({"value": value.into(), "system": UCUM, "code": unit})
}

pub fn narrative(content: &str) -> Value {
    let div = format!(r#"<div xmlns="http://www.w3.org/1999/xhtml">{content}</div>"#);
    json!({"status": "generated", "div": div})
}

/// What stands in a `_field` for a value that is not known.
pub fn absent() -> Value {
    json!({"extension": [{"url": super::core("data-absent-reason"), "valueCode": "unknown"}]})
}

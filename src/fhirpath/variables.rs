//! The variables that FHIR defines for every expression.

use super::ast::{Anchor, ExprKind, Literal};
use crate::terminology::ucum;

pub const NAMES: [&str; 6] = ["context", "resource", "rootResource", "ucum", "sct", "loinc"];

pub fn predefined(name: &str) -> Option<ExprKind> {
    let text = match name {
        "context" => return Some(ExprKind::Anchor(Anchor::Context)),
        "resource" => return Some(ExprKind::Anchor(Anchor::Resource)),
        "rootResource" => return Some(ExprKind::Anchor(Anchor::RootResource)),
        "ucum" => ucum::SYSTEM.to_owned(),
        "sct" => "http://snomed.info/sct".to_owned(),
        "loinc" => "http://loinc.org".to_owned(),
        _ => match name.split_once('-')? {
            ("vs", id) => format!("http://hl7.org/fhir/ValueSet/{id}"),
            ("ext", id) => format!("http://hl7.org/fhir/StructureDefinition/{id}"),
            _ => return None,
        },
    };
    Some(ExprKind::Literal(Literal::String(text)))
}

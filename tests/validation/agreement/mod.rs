//! What HL7's validator rejects: an error where the specification demands it, else a warning that
//! `--severities hl7` makes one.

mod codes;
mod references;
mod resources;
mod uris;

use std::fmt::Display;

use ebm_validate::Applicability;

use crate::support::*;

fn as_hl7() -> Checker {
    Checker::new(pinned("r5").hl7_severities(true))
}

/// `finding` is a rule and a path.
#[track_caller]
fn is_error_to_hl7(resource: impl Display, finding: &str) {
    r5().check(&resource).finds(&format!("warning {finding}"));
    as_hl7().check(&resource).finds(&format!("error {finding}"));
}

#[track_caller]
fn is_found_for_hl7_alone(resource: impl Display, finding: &str) {
    r5().check(&resource).is_clean();
    as_hl7().check(&resource).finds(&format!("error {finding}"));
}

#[track_caller]
fn is_always_a_warning(resource: impl Display, finding: &str) {
    as_hl7().check(&resource).finds(&format!("warning {finding}"));
}

/// The resource after its safe fixes.
fn fixed(resource: &Value) -> Value {
    let fixed = r5().0.fix("input", &resource.to_string(), Applicability::Safe);
    fixed.map_or_else(|| resource.clone(), |it| serde_json::from_str(&it.text).unwrap())
}

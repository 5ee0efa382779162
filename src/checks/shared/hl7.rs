//! Findings on what the specification allows, and HL7's validator rejects.

use crate::definitions::Severity;
use crate::diagnostic::{Finding, FindingKind};
use crate::element::Node;

/// An error if the user asks for HL7's severities. Otherwise it is not reported.
pub fn only_to_hl7(kind: &FindingKind, node: Node, message: impl Into<String>) -> Finding {
    Finding::new(kind, node, message).severity(Severity::Info).error_to_hl7(true)
}

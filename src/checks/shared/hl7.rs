//! Findings on what the specification allows, and HL7's validator rejects.

use crate::definitions::Severity;
use crate::diagnostic::{Finding, Rule, rules};
use crate::element::Node;

/// An error under `--severities hl7`. Without that it is not reported.
pub fn only_to_hl7(rule: &Rule, node: Node, message: impl Into<String>) -> Finding {
    Finding::new(rule, node, message).severity(Severity::Info).error_to_hl7(true)
}

/// A warning on a value that HL7's validator rejects.
pub fn refused_value(holder: Node, message: String) -> Finding {
    Finding::warning(&rules::VALUE, holder, message).error_to_hl7(true)
}

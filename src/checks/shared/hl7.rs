//! Findings on what the specification allows, and HL7's validator rejects.

use crate::definitions::Severity;
use crate::diagnostic::{Finding, FindingKind, Rule};
use crate::element::Node;

pub trait KindOrRule {
    fn finding(&self, node: Node, message: String) -> Finding;
}

impl KindOrRule for FindingKind {
    fn finding(&self, node: Node, message: String) -> Finding {
        Finding::new(self, node, message)
    }
}

impl KindOrRule for Rule {
    fn finding(&self, node: Node, message: String) -> Finding {
        Finding::new(self, node, message)
    }
}

/// An error if the user asks for HL7's severities. Otherwise it is not reported.
pub fn only_to_hl7(kind: &impl KindOrRule, node: Node, message: impl Into<String>) -> Finding {
    kind.finding(node, message.into()).severity(Severity::Info).error_to_hl7(true)
}

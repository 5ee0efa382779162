//! One of the product's own rules. An invariant is none: it goes by its key.

use crate::definitions::Severity;

/// `explain`, `docs/rules.md`, SARIF and the editor all read these.
#[derive(Debug)]
pub struct Rule {
    pub id: &'static str,
    /// That of most findings. The manual names the exceptions.
    pub severity: Severity,
    /// The code that an OperationOutcome gives it.
    pub issue_type: &'static str,
    /// Whether `--fix` mends some of its findings.
    pub has_fix: bool,
    pub summary: &'static str,
    pub manual: &'static str,
    /// The flags that the examples are validated with.
    pub arguments: &'static [&'static str],
    /// A resource that gets this rule and no other. A test runs it.
    pub failing: &'static str,
    /// The same resource, mended, which gets no finding.
    pub passing: &'static str,
}

//! The rule on what `new` leaves for a person to do.

use crate::definitions::Severity;
use crate::diagnostic::rule::Rule;

pub(super) static TABLE: &[&Rule] = &[&PLACEHOLDER];

/// What `new` writes and [`PLACEHOLDER`] looks for.
pub mod placeholders {
    /// Every placeholder for a text, a code or a URL holds this, and no prose does.
    pub const MARK: &str = "TODO-FILL-IN";
    pub const DATE: &str = "1111-11-11";
    pub const NUMBER: &str = "1111111111";
}

pub static PLACEHOLDER: Rule = Rule {
    id: "placeholder",
    severity: Severity::Warning,
    issue_type: "incomplete",
    has_fix: false,
    summary: "A placeholder that `ebm-validate new` wrote has not been filled in.",
    manual: "
A placeholder for a text, a code or a URL holds TODO-FILL-IN. One for a date is 1111-11-11, and one for
a number is 1111111111. Where FHIR allows only certain values, as for true or false, `new` writes one of
them and gives the element an id that starts with TODO-FILL-IN. Correct the value, then remove that id.
",
    arguments: &[],
    failing: r#"
{"resourceType": "PlanDefinition", "title": "TODO-FILL-IN: title", "status": "draft"}
"#,
    passing: r#"
{"resourceType": "PlanDefinition", "title": "Falls", "status": "draft"}
"#,
};

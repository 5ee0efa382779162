//! The rules on what `upgrade` leaves for a person to do.

use crate::definitions::Severity;
use crate::diagnostic::rule::Rule;

pub(super) static TABLE: &[&Rule] = &[&UPGRADE];

pub static UPGRADE: Rule = Rule {
    id: "upgrade",
    severity: Severity::Error,
    issue_type: "not-supported",
    has_fix: false,
    summary: "An upgrade to a later release needs a person.",
    manual: "
Only `ebm-validate upgrade` reports this. An error means that the file was left as it was: some of
its content has no place in the new release, or the new release asks for something that the file
does not say. A warning names a change that is worth a look. An `info` names an element that is now
kept in a cross-version extension. The examples are upgraded with --to 6.0.0-ballot5.
",
    arguments: &[],
    failing: r#"
{"resourceType": "Evidence", "status": "active",
 "variableDefinition": [{"variableRole": {"text": "the people in the trial"}}]}
"#,
    passing: r#"
{"resourceType": "Evidence", "status": "active",
 "variableDefinition": [{"variableRole": {"coding": [{"code": "population"}]}}]}
"#,
};

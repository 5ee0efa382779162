//! The rules on how a file is written.

use crate::definitions::Severity;
use crate::diagnostic::rule::Rule;

pub(super) static TABLE: &[&Rule] =
    &[&SYNTAX, &LIMIT, &DUPLICATE_KEY, &UNKNOWN_ELEMENT, &TYPE, &VALUE];

pub static SYNTAX: Rule = Rule {
    id: "syntax",
    severity: Severity::Error,
    issue_type: "structure",
    has_fix: true,
    summary: "The file is not well-formed JSON or XML, or is not UTF-8.",
    manual: "
JSON has no comments, trailing commas or curly quotes. In XML, elements must be in FHIR's namespace
and in the order of their definition, and a DOCTYPE is refused. Nothing else is checked in a file
that cannot be parsed. UTF-16 is read, with a warning.
",
    arguments: &[],
    failing: r#"
{"resourceType": "Patient", "active": true,}
"#,
    passing: r#"
{"resourceType": "Patient", "active": true}
"#,
};

pub static LIMIT: Rule = Rule {
    id: "limit",
    severity: Severity::Error,
    issue_type: "too-costly",
    has_fix: false,
    summary: "The resource is too large, or too deeply nested, to be checked.",
    manual: "
A file of one resource may have 256 MiB, a line of NDJSON 64 MiB, and a resource 256 levels and ten
million values. Split a huge Bundle into NDJSON, which has no limit as a whole.
",
    arguments: &[],
    failing: "
[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[
[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[
[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[
",
    passing: r#"
{"resourceType": "Patient", "name": [{"given": ["Ada"]}]}
"#,
};

pub static DUPLICATE_KEY: Rule = Rule {
    id: "duplicate-key",
    severity: Severity::Error,
    issue_type: "structure",
    has_fix: false,
    summary: "One JSON object has the same key twice.",
    manual: "
Programs differ in which of the two they read. Keep one; if the element repeats, put both values in
one array.
",
    arguments: &[],
    failing: r#"
{"resourceType": "Patient", "gender": "female", "gender": "male"}
"#,
    passing: r#"
{"resourceType": "Patient", "gender": "female"}
"#,
};

pub static UNKNOWN_ELEMENT: Rule = Rule {
    id: "unknown-element",
    severity: Severity::Error,
    issue_type: "structure",
    has_fix: true,
    summary: "The type has no element of this name.",
    manual: "
Most often the name is misspelt, is in the wrong letter case or at the wrong level, or belongs to
another release of FHIR. An element that has a choice of types carries the type in its name, as in
valueQuantity. What FHIR has no element for goes in an extension.
",
    arguments: &[],
    failing: r#"
{"resourceType": "Patient", "birthdate": "1985-12-10"}
"#,
    passing: r#"
{"resourceType": "Patient", "birthDate": "1985-12-10"}
"#,
};

pub static TYPE: Rule = Rule {
    id: "type",
    severity: Severity::Error,
    issue_type: "structure",
    has_fix: true,
    summary: "A value is of the wrong kind.",
    manual: "
Numbers and Booleans have no quotes. An element that can repeat is always an array, even of one
item, and any other never is. `null` is no value: leave the element out. This rule also reports a
missing or unknown resourceType, and a type that a profile does not allow.
",
    arguments: &[],
    failing: r#"
{"resourceType": "Patient", "active": "true"}
"#,
    passing: r#"
{"resourceType": "Patient", "active": true}
"#,
};

pub static VALUE: Rule = Rule {
    id: "value",
    severity: Severity::Error,
    issue_type: "value",
    has_fix: true,
    summary: "A value is empty, badly written or out of bounds.",
    manual: "
Each primitive type has its form: a date is YYYY-MM-DD and must exist, a date with a time needs a
zone, and a URI has no spaces. Empty strings and arrays are not allowed. A profile can add a least
or greatest value, a length or a regular expression. Malformed narrative, and an attachment whose
size or hash is not that of its data, are reported here too. A system, a canonical URL and a
resource's own url are absolute, with the scheme in lower case.
",
    arguments: &[],
    failing: r#"
{"resourceType": "Patient", "birthDate": "10/12/1985"}
"#,
    passing: r#"
{"resourceType": "Patient", "birthDate": "1985-12-10"}
"#,
};

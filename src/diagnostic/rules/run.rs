//! The rules on what a run could not do, or could do better.

use crate::definitions::Severity;
use crate::diagnostic::rule::Rule;

pub(super) static TABLE: &[&Rule] = &[&PROFILE, &NOT_CHECKED, &RELEASE];

pub static PROFILE: Rule = Rule {
    id: "profile",
    severity: Severity::Error,
    issue_type: "invalid",
    has_fix: false,
    summary: "A profile is unknown, faulty, or for another type of resource.",
    manual: "
An unknown profile in meta.profile is a warning, and is not applied: load its guide with --ig. A
profile for another type is an error. A fault in a profile itself is a warning that names its file;
the resource is not at fault.
",
    arguments: &[],
    failing: r#"
{"resourceType": "Group", "type": "person", "membership": "enumerated",
 "meta": {"profile": ["http://hl7.org/fhir/StructureDefinition/actual-group"]}}
"#,
    passing: r#"
{"resourceType": "Group", "type": "person", "membership": "enumerated",
 "meta": {"profile": ["http://hl7.org/fhir/StructureDefinition/actualgroup"]}}
"#,
};

pub static NOT_CHECKED: Rule = Rule {
    id: "not-checked",
    severity: Severity::Warning,
    issue_type: "not-supported",
    has_fix: false,
    summary: "Something could not be decided offline.",
    manual: "
The resource may be right or wrong here. Codes of SNOMED CT, LOINC and other systems that are not at
hand in full need a terminology server: that is an `info`. Anything else is a warning, such as a
rule that hangs on a resource in another file (use --check-references), or an expression in a
profile that does not compile.
",
    arguments: &[],
    failing: r#"
{"resourceType": "CareTeam", "participant": [{"member": {"reference": "Practitioner/1"},
                                              "onBehalfOf": {"display": "The clinic"}}]}
"#,
    passing: r#"
{"resourceType": "CareTeam", "participant": [{"member": {"reference": "Practitioner/1"}}]}
"#,
};

pub static RELEASE: Rule = Rule {
    id: "release",
    severity: Severity::Info,
    issue_type: "informational",
    has_fix: false,
    summary: "The file has errors in the release that was detected, and none in another that it fits.",
    manual: "
FHIR files do not state their release, and some fit several equally well. This `info` goes with the
errors. If the file is written for the other release, pin it with --fhir-version or in
ebm-validate.toml.
",
    arguments: &[],
    failing: r#"
{"resourceType": "Group", "type": "person"}
"#,
    passing: r#"
{"resourceType": "Group", "type": "person", "membership": "definitional"}
"#,
};

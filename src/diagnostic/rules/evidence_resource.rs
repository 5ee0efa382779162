//! The rules on other parts of the evidence than its statistics.

use crate::definitions::Severity;
use crate::diagnostic::rule::Rule;

pub(super) static TABLE: &[&Rule] = &[&STAT_CERTAINTY, &IDENTIFIER_FORM];

pub static STAT_CERTAINTY: Rule = Rule {
    id: "stat-certainty",
    severity: Severity::Warning,
    issue_type: "business-rule",
    has_fix: false,
    summary: "A GRADE rating is higher than its domains allow.",
    manual: "
From high, a serious concern costs one level, a very serious one two and an extremely serious one three,
and an upgrade gives one or two back. GRADE lets two concerns share a downgrade, so a rating is
reported only if it is high where something was taken off, or two levels above what is left. A lower
rating always passes, since observational evidence starts low. Evidence.certainty and
ArtifactAssessment.content are both read.
",
    arguments: &[],
    failing: r#"
{"resourceType": "Evidence", "status": "active",
 "variableDefinition": [{"variableRole": {"text": "outcome"}}],
 "certainty": [{"type": {"text": "overall"}, "rating": {"text": "high"},
   "subcomponent": [{"type": {"text": "imprecision"}, "rating": {"text": "serious"}}]}]}
"#,
    passing: r#"
{"resourceType": "Evidence", "status": "active",
 "variableDefinition": [{"variableRole": {"text": "outcome"}}],
 "certainty": [{"type": {"text": "overall"}, "rating": {"text": "moderate"},
   "subcomponent": [{"type": {"text": "imprecision"}, "rating": {"text": "serious"}}]}]}
"#,
};

pub static IDENTIFIER_FORM: Rule = Rule {
    id: "identifier-form",
    severity: Severity::Warning,
    issue_type: "value",
    has_fix: false,
    summary: "An identifier or code does not have the form that its register gives it.",
    manual: "
By its system, a PMID, PMCID, DOI or NCT number must have its form, and an ORCID iD, ISSN, SNOMED CT id
or numeric LOINC code its form and check digit. SNOMED CT expressions are not checked. No register is
asked whether the identifier exists.
",
    arguments: &[],
    failing: r#"
{"resourceType": "ResearchStudy", "status": "active",
 "identifier": [{"system": "https://clinicaltrials.gov", "value": "NCT0123456"}]}
"#,
    passing: r#"
{"resourceType": "ResearchStudy", "status": "active",
 "identifier": [{"system": "https://clinicaltrials.gov", "value": "NCT01234567"}]}
"#,
};

//! The rules on what types and profiles require.

use crate::definitions::Severity;
use crate::diagnostic::rule::Rule;

pub(super) static TABLE: &[&Rule] =
    &[&CARDINALITY, &PATTERN, &FIXED, &SLICE, &BINDING, &CODE, &REFERENCE, &EXTENSION, &BUNDLE];

pub static CARDINALITY: Rule = Rule {
    id: "cardinality",
    severity: Severity::Error,
    issue_type: "structure",
    has_fix: true,
    summary: "Something required is missing, or there are too many of something.",
    manual: "
A type or profile says how many of each element there must and may be. A profile can also count the
items of one kind, which it calls a slice: for example, one section with a given code. For a missing
slice, the finding says what would match, and marks the item that came nearest.
",
    arguments: &[],
    failing: r#"
{"resourceType": "PlanDefinition", "title": "Falls"}
"#,
    passing: r#"
{"resourceType": "PlanDefinition", "title": "Falls", "status": "draft"}
"#,
};

pub static PATTERN: Rule = Rule {
    id: "pattern",
    severity: Severity::Error,
    issue_type: "value",
    has_fix: true,
    summary: "An element lacks what a profile says that it must contain.",
    manual: "
Everything in the pattern must be there exactly as written, a display too if the pattern has one.
More may be added, such as a second coding or a text. The help gives the JSON to paste.
",
    arguments: &["--profile", "recommendation-plan"],
    failing: r#"
{"resourceType": "PlanDefinition", "status": "draft", "url": "https://example.org/falls",
 "version": "1", "title": "Falls", "description": "Offer a class", "action": [{"title": "Offer"}],
 "type": {"coding": [{"system": "http://terminology.hl7.org/CodeSystem/plan-definition-type",
                      "code": "order-set"}]}}
"#,
    passing: r#"
{"resourceType": "PlanDefinition", "status": "draft", "url": "https://example.org/falls",
 "version": "1", "title": "Falls", "description": "Offer a class", "action": [{"title": "Offer"}],
 "type": {"coding": [{"system": "http://terminology.hl7.org/CodeSystem/plan-definition-type",
                      "code": "eca-rule"}]}}
"#,
};

pub static FIXED: Rule = Rule {
    id: "fixed",
    severity: Severity::Error,
    issue_type: "value",
    has_fix: true,
    summary: "An element is not exactly the value that a profile fixes.",
    manual: "
Unlike a pattern, a fixed value allows nothing to be added, not even an extension.
The help gives the JSON to paste.
",
    arguments: &["--profile", "actualgroup"],
    failing: r#"
{"resourceType": "Group", "type": "person", "membership": "definitional"}
"#,
    passing: r#"
{"resourceType": "Group", "type": "person", "membership": "enumerated"}
"#,
};

pub static SLICE: Rule = Rule {
    id: "slice",
    severity: Severity::Error,
    issue_type: "structure",
    has_fix: false,
    summary: "An item is of no kind that a profile allows, of two kinds, or out of order.",
    manual: "
A profile can sort the items of a list into kinds, which it calls slices, by a code, a URL or a
type. It can also forbid items of any other kind, and set the order of the kinds. `ebm-validate
profiles ID` shows a profile's slices. A kind that is missing is reported as `cardinality`.
",
    arguments: &["--profile", "guideline"],
    failing: r#"
{"resourceType": "Composition", "status": "final", "title": "Falls",
 "date": "2024-03-01", "author": [{"display": "The panel"}],
 "type": {"coding": [{"system": "https://fevir.net/resources/CodeSystem/179423",
                      "code": "EvidenceReport", "display": "EvidenceReport"}]},
 "category": [{"coding": [{"system": "https://fevir.net/resources/CodeSystem/179423",
                           "code": "Guideline", "display": "Guideline"}]}],
 "section": [{"code": {"coding": [{"system": "https://fevir.net/resources/CodeSystem/179423",
                                   "code": "foreword", "display": "Foreword"}]},
              "entry": [{"display": "To come"}]}]}
"#,
    passing: r#"
{"resourceType": "Composition", "status": "final", "title": "Falls",
 "date": "2024-03-01", "author": [{"display": "The panel"}],
 "type": {"coding": [{"system": "https://fevir.net/resources/CodeSystem/179423",
                      "code": "EvidenceReport", "display": "EvidenceReport"}]},
 "category": [{"coding": [{"system": "https://fevir.net/resources/CodeSystem/179423",
                           "code": "Guideline", "display": "Guideline"}]}],
 "section": [{"code": {"coding": [{"system": "https://fevir.net/resources/CodeSystem/179423",
                                   "code": "introduction", "display": "Introduction"}]},
              "entry": [{"display": "To come"}]}]}
"#,
};

pub static BINDING: Rule = Rule {
    id: "binding",
    severity: Severity::Error,
    issue_type: "code-invalid",
    has_fix: true,
    summary: "A code is not among those that the element allows.",
    manual: "
The element is bound to a value set, which is a list of codes. Letter case matters. A coding needs
both its system and its code, text alone is not enough, and one allowed coding among several is.
Under an extensible binding other codes are allowed; --best-practice warns of them.
",
    arguments: &[],
    failing: r#"
{"resourceType": "Patient", "gender": "F"}
"#,
    passing: r#"
{"resourceType": "Patient", "gender": "female"}
"#,
};

pub static CODE: Rule = Rule {
    id: "code",
    severity: Severity::Error,
    issue_type: "code-invalid",
    has_fix: true,
    summary: "A code system has no such code.",
    manual: "
This is checked for any coding or unit whose system is known in full, whether or not the element is
bound. UCUM units, language tags and media types are checked by their grammar.

These are warnings: a display that is not the code's, since the wrong code may have been picked; a
system that is misspelt, or is the address of its web page; a resource's language that is not
registered; and a near miss of a code in a system that is not known in full. SEVCO is known only as
it was in 2023, so a new code or a reworded display gets no finding.
",
    arguments: &[],
    failing: r#"
{"resourceType": "Observation", "status": "final", "code": {"text": "Dose"},
 "valueQuantity": {"value": 5, "system": "http://unitsofmeasure.org", "code": "mcg"}}
"#,
    passing: r#"
{"resourceType": "Observation", "status": "final", "code": {"text": "Dose"},
 "valueQuantity": {"value": 5, "system": "http://unitsofmeasure.org", "code": "ug"}}
"#,
};

pub static REFERENCE: Rule = Rule {
    id: "reference",
    severity: Severity::Error,
    issue_type: "invalid",
    has_fix: true,
    summary: "A reference is badly written, or names something that is not allowed there.",
    manual: "
The target must be of a type that the element allows. If it is at hand, because it is contained,
bundled, or in the run under --check-references, it must also meet one of the profiles that the
element asks for. Under --check-references, a reference to nothing is a warning, as are two files
with one id or canonical URL.

A reference is Type/id, #id or a whole URL. Only a transaction can refer by a search, such as
Group?name=adults. A reference's `type` is spelt as its target's resourceType is.
",
    arguments: &[],
    failing: r#"
{"resourceType": "Patient", "managingOrganization": {"reference": "Patient/1"}}
"#,
    passing: r#"
{"resourceType": "Patient", "managingOrganization": {"reference": "Organization/1"}}
"#,
};

pub static EXTENSION: Rule = Rule {
    id: "extension",
    severity: Severity::Error,
    issue_type: "extension",
    has_fix: false,
    summary: "An extension is unknown, or is in the wrong place.",
    manual: "
An extension's definition says on which elements it may stand, and whether it goes in `extension` or
`modifierExtension`. An unknown extension is a warning: check its URL, or load its guide with --ig.
An unknown modifier is an error, since it may change what the resource means.
",
    arguments: &[],
    failing: r#"
{"resourceType": "Practitioner", "extension": [{
  "url": "http://hl7.org/fhir/StructureDefinition/patient-mothersMaidenName", "valueString": "King"}]}
"#,
    passing: r#"
{"resourceType": "Patient", "extension": [{
  "url": "http://hl7.org/fhir/StructureDefinition/patient-mothersMaidenName", "valueString": "King"}]}
"#,
};

pub static BUNDLE: Rule = Rule {
    id: "bundle",
    severity: Severity::Error,
    issue_type: "invalid",
    has_fix: false,
    summary: "A Bundle's entries do not fit together.",
    manual: "
A fullUrl is absolute and, if it is a server's address, ends in the type and id of its resource. A
document holds the subjects, authors, section entries and the like of its Composition, and nothing
that is not linked to it. A search result holds resources of the type that was searched for. Only a
search result or a history links to other pages, and to each page once.
",
    arguments: &[],
    failing: r#"
{"resourceType": "Bundle", "type": "collection", "entry": [{
  "fullUrl": "https://example.org/Patient/2", "resource": {"resourceType": "Patient", "id": "1"}}]}
"#,
    passing: r#"
{"resourceType": "Bundle", "type": "collection", "entry": [{
  "fullUrl": "https://example.org/Patient/1", "resource": {"resourceType": "Patient", "id": "1"}}]}
"#,
};

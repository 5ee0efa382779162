//! The rules on the forms that people fill in, and on the definitions that a guide's author writes.

use crate::definitions::Severity;
use crate::diagnostic::rule::Rule;

pub(super) static TABLE: &[&Rule] = &[
    &ANSWER,
    &QUESTIONNAIRE,
    &STRUCTURE_DEFINITION,
    &DIFFERENTIAL,
    &VALUE_SET,
    &CODE_SYSTEM,
    &CONCEPT_MAP,
];

pub static ANSWER: Rule = Rule {
    id: "answer",
    severity: Severity::Error,
    issue_type: "business-rule",
    has_fix: false,
    summary: "A QuestionnaireResponse does not fit its Questionnaire.",
    manual: "
Each item must be one of the form's, in the form's place and order, and switched on by its enableWhen.
A required one must be answered. An answer must be of its question's type, among its options or in its
value set, and within its limits on count, value, length, unit, file and target. Until the status is
completed or amended, a missing or a switched-off answer is a warning. So is an item's text that is not
the form's. The form must be contained, in the same Bundle, loaded with --ig, or in the run under
--check-references.
",
    arguments: &[],
    failing: r##"
{"resourceType": "QuestionnaireResponse", "status": "completed", "questionnaire": "#form",
 "contained": [{"resourceType": "Questionnaire", "id": "form", "status": "active",
                "item": [{"linkId": "randomised", "type": "integer"}]}],
 "item": [{"linkId": "randomised", "answer": [{"valueString": "120"}]}]}
"##,
    passing: r##"
{"resourceType": "QuestionnaireResponse", "status": "completed", "questionnaire": "#form",
 "contained": [{"resourceType": "Questionnaire", "id": "form", "status": "active",
                "item": [{"linkId": "randomised", "type": "integer"}]}],
 "item": [{"linkId": "randomised", "answer": [{"valueInteger": 120}]}]}
"##,
};

pub static QUESTIONNAIRE: Rule = Rule {
    id: "questionnaire",
    severity: Severity::Error,
    issue_type: "business-rule",
    has_fix: false,
    summary: "A Questionnaire contradicts itself, or the form that it derives from.",
    manual: "
An enableWhen must name another item, and none that lies within its own. A form that says it extends
or complies with another must keep that one's types, and be no laxer. A condition, an option, a first
value or a pair of limits that no answer can meet is a warning.
",
    arguments: &[],
    failing: r#"
{"resourceType": "Questionnaire", "status": "active", "item": [
  {"linkId": "blinded", "type": "boolean"},
  {"linkId": "how", "type": "text",
   "enableWhen": [{"question": "blind", "operator": "=", "answerBoolean": true}]}]}
"#,
    passing: r#"
{"resourceType": "Questionnaire", "status": "active", "item": [
  {"linkId": "blinded", "type": "boolean"},
  {"linkId": "how", "type": "text",
   "enableWhen": [{"question": "blinded", "operator": "=", "answerBoolean": true}]}]}
"#,
};

pub static STRUCTURE_DEFINITION: Rule = Rule {
    id: "structure-definition",
    severity: Severity::Error,
    issue_type: "business-rule",
    has_fix: false,
    summary: "What a StructureDefinition says of itself cannot be so.",
    manual: "
A profile has the type and the kind of its base, and a specialization has a new type. An extension
fixes Extension.url to its own url, and its contexts are elements that exist; nothing else has a
context. A profile that claims to comply with another must be as strict in its cardinalities, and one
that inherits obligations must take them from a profile of obligations on the same base.
",
    arguments: &[],
    failing: r#"
{"resourceType": "StructureDefinition", "url": "https://trials.test/Arm", "name": "Arm",
 "status": "draft", "kind": "resource", "abstract": false, "type": "Group", "derivation": "constraint",
 "baseDefinition": "http://hl7.org/fhir/StructureDefinition/Evidence",
 "differential": {"element": [{"id": "Group.name", "path": "Group.name", "min": 1}]}}
"#,
    passing: r#"
{"resourceType": "StructureDefinition", "url": "https://trials.test/Arm", "name": "Arm",
 "status": "draft", "kind": "resource", "abstract": false, "type": "Group", "derivation": "constraint",
 "baseDefinition": "http://hl7.org/fhir/StructureDefinition/Group",
 "differential": {"element": [{"id": "Group.name", "path": "Group.name", "min": 1}]}}
"#,
};

pub static DIFFERENTIAL: Rule = Rule {
    id: "differential",
    severity: Severity::Error,
    issue_type: "business-rule",
    has_fix: false,
    summary: "An element of a differential does not fit what it constrains.",
    manual: "
Each path must name an element of the base, in the base's order. Cardinalities, types, targets, required
bindings and slicings can only be narrowed. A type's profile, a fixed value, a pattern and a limit must
be of the element's type, and a discriminator must be a path within it. An invariant must be FHIRPath,
under a key that means nothing else; one that names an element which is not there is a warning. The
base is that of the release in fhirVersion. Load a base of your own with --ig.
",
    arguments: &[],
    failing: r#"
{"resourceType": "StructureDefinition", "url": "https://trials.test/Arm", "name": "Arm",
 "status": "draft", "kind": "resource", "abstract": false, "type": "Group", "derivation": "constraint",
 "baseDefinition": "http://hl7.org/fhir/StructureDefinition/Group",
 "differential": {"element": [{"id": "Group.name", "path": "Group.name", "max": "*"}]}}
"#,
    passing: r#"
{"resourceType": "StructureDefinition", "url": "https://trials.test/Arm", "name": "Arm",
 "status": "draft", "kind": "resource", "abstract": false, "type": "Group", "derivation": "constraint",
 "baseDefinition": "http://hl7.org/fhir/StructureDefinition/Group",
 "differential": {"element": [{"id": "Group.name", "path": "Group.name", "max": "1"}]}}
"#,
};

pub static VALUE_SET: Rule = Rule {
    id: "value-set",
    severity: Severity::Error,
    issue_type: "business-rule",
    has_fix: false,
    summary: "A ValueSet draws on a system, a code or a filter that is not there.",
    manual: "
A system is the absolute URL of a code system, with no version in it, and an import is another value
set. Each code must exist. A filter's operator and value must suit its property, and an expression for
the value must use a declared parameter. An expansion must agree with its total and declare its
properties. A property that the system does not declare, and a code that only another release of FHIR
has, are warnings.
",
    arguments: &[],
    failing: r#"
{"resourceType": "ValueSet", "status": "draft", "compose": {"include": [
  {"system": "http://hl7.org/fhir/publication-status", "concept": [{"code": "final"}]}]}}
"#,
    passing: r#"
{"resourceType": "ValueSet", "status": "draft", "compose": {"include": [
  {"system": "http://hl7.org/fhir/publication-status", "concept": [{"code": "active"}]}]}}
"#,
};

pub static CODE_SYSTEM: Rule = Rule {
    id: "code-system",
    severity: Severity::Error,
    issue_type: "business-rule",
    has_fix: false,
    summary: "A CodeSystem contradicts itself, or the system that it supplements.",
    manual: "
Its content, count and valueSet must agree with the concepts listed. A property is declared once, and
has values of the declared type; a parent or a child is a code of the system. A supplement has the
content supplement, and only codes of its base. A property that is used but not declared is a warning.
",
    arguments: &[],
    failing: r#"
{"resourceType": "CodeSystem", "status": "draft", "content": "complete", "count": 3,
 "concept": [{"code": "low"}, {"code": "high"}]}
"#,
    passing: r#"
{"resourceType": "CodeSystem", "status": "draft", "content": "complete", "count": 2,
 "concept": [{"code": "low"}, {"code": "high"}]}
"#,
};

pub static CONCEPT_MAP: Rule = Rule {
    id: "concept-map",
    severity: Severity::Error,
    issue_type: "business-rule",
    has_fix: false,
    summary: "A ConceptMap maps a code that does not exist, or uses what it does not declare.",
    manual: "
Each code must be in its group's system, and within the map's scope, which is a value set. A mapping's
properties and attributes must be declared, and of the declared type. A wrong display, a pair that is
mapped twice, and an unknown code in unmapped are warnings.
",
    arguments: &[],
    failing: r#"
{"resourceType": "ConceptMap", "status": "draft", "group": [
  {"source": "http://hl7.org/fhir/publication-status", "element": [{"code": "final", "noMap": true}]}]}
"#,
    passing: r#"
{"resourceType": "ConceptMap", "status": "draft", "group": [
  {"source": "http://hl7.org/fhir/publication-status", "element": [{"code": "draft", "noMap": true}]}]}
"#,
};

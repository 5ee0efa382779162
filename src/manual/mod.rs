//! Every rule and kind of finding, as `explain`, SARIF and the editor describe it.

#[cfg(feature = "cli")]
pub mod pages;

use crate::diagnostic::FindingKind;
use crate::{run, table};

/// What the kinds of a rule have in common. A rule with one kind is described by that.
const RULES: &[(&str, &str)] = &[
    ("answer", "A QuestionnaireResponse does not fit its Questionnaire."),
    ("binding", "A code is not among those that the element allows."),
    ("bundle", "A Bundle's entries do not fit together."),
    ("cardinality", "Something required is missing, or there are too many of something."),
    ("code", "A code, its system or its display is wrong."),
    ("code-system", "A CodeSystem contradicts itself, or the system that it supplements."),
    (
        "concept-map",
        "A ConceptMap maps a code that does not exist, or uses what it does not declare.",
    ),
    ("differential", "An element of a differential does not fit what it constrains."),
    ("extension", "An extension is unknown, or is in the wrong place."),
    ("limit", "The resource is too large, or too deeply nested, to be checked."),
    ("not-checked", "Something could not be decided."),
    ("profile", "A profile is unknown, faulty, or for another type of resource."),
    ("questionnaire", "A Questionnaire contradicts itself, or the one that it derives from."),
    ("reference", "A reference is badly written, or names something that is not allowed there."),
    ("slice", "An item is of no kind that a profile allows, of two kinds, or out of order."),
    ("structure-definition", "What a StructureDefinition says of itself cannot be so."),
    ("syntax", "The file is not well-formed JSON or XML, or is not UTF-8."),
    ("table", "A table of studies cannot be turned into FHIR as it is."),
    ("type", "A value is of the wrong kind."),
    ("unknown-element", "The type has no element of this name."),
    ("upgrade", "Carrying a file to another release needs a person."),
    ("value", "A value is empty, badly written or out of bounds."),
    ("value-set", "A ValueSet draws on a system, a code or a filter that is not there."),
];

/// In the order of their ids.
pub fn kinds() -> Vec<&'static FindingKind> {
    let mut kinds = [run::kinds(), &table::KINDS.to_vec()].concat();
    kinds.sort_by_key(|kind| (kind.rule(), kind.id));
    kinds
}

/// The kind with this id, or all the kinds of this rule. An invariant's key has none.
pub fn kinds_of(id_or_rule: &str) -> Vec<&'static FindingKind> {
    let is_covered = |kind: &&FindingKind| kind.id == id_or_rule || kind.rule() == id_or_rule;
    kinds().into_iter().filter(is_covered).collect()
}

/// One sentence on a rule or a kind. `None` for an invariant's key.
pub fn summary_of(id_or_rule: &str) -> Option<String> {
    match RULES.iter().find(|(rule, _)| *rule == id_or_rule) {
        Some((_, summary)) => Some((*summary).to_owned()),
        None => kinds_of(id_or_rule).first().map(|kind| kind.summary()),
    }
}

//! Checks on Questionnaires and their responses, and on the definitions that a guide's author writes.
//!
//! Each runs only on the type that it is listed with, so other resources pay nothing for them.

mod code_system;
mod concept_map;
mod questionnaire;
mod response;
mod shared;
mod structure;
mod value_set;

use super::context::Check;
use crate::diagnostic::Kinds;

/// Each check with the type, or the path of the backbone element, that it runs on.
pub(super) const CHECKS: &[(&str, Check)] = &[
    ("CodeSystem", code_system::content::check),
    ("CodeSystem", code_system::declarations::check),
    ("CodeSystem", code_system::properties::check),
    ("CodeSystem", code_system::supplement::check),
    ("ConceptMap", concept_map::check),
    ("ConceptMap.group.element.target", concept_map::properties::check),
    ("Questionnaire", questionnaire::conditions::check),
    ("Questionnaire", questionnaire::derivation::check),
    ("Questionnaire", questionnaire::values::check),
    ("QuestionnaireResponse", response::check),
    ("StructureDefinition", structure::check),
    ("ValueSet.compose.include", value_set::criteria::check),
    ("ValueSet.compose.include.filter", value_set::filter::check),
    ("ValueSet.compose.include.filter", value_set::parameter::check),
    ("ValueSet.expansion", value_set::expansion::check),
];

pub const KINDS: Kinds = Kinds::All(&[
    code_system::KINDS,
    concept_map::ALL_KINDS,
    questionnaire::KINDS,
    response::ALL_KINDS,
    structure::KINDS,
    value_set::KINDS,
]);

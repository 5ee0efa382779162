//! Which check runs on which type of element.

use super::codes::{binding, code, display, system};
use super::context::Check;
use super::datatypes::{binary, identifier, narrative, number, primitive, range, uri};
use super::profiles::{declared, implied};
use super::references::{literal, stated_type, target};
use super::resources::{bundle, definitions, document, structure_map};
use super::structure::{ids, meta, resource_definition};
use super::{authoring, extension};
use crate::definitions::Shape;

/// Each check with the type that it runs on, and on all that derive from it, or with the path of a
/// backbone element. It gets no element that is empty or malformed.
const CHECKS: &[(&str, Check)] = &[
    ("Attachment", binary::check_attachment),
    ("Bundle", bundle::check),
    ("Bundle", document::check),
    ("Bundle.entry.response", bundle::check_response),
    ("Coding", system::check),
    ("Coding", uri::check_code),
    ("Coding", display::check),
    ("Coding", code::check),
    ("Extension", extension::check),
    ("Identifier", identifier::check),
    ("ImplementationGuide.dependsOn", definitions::check_guide_dependency),
    ("Measure", definitions::check_measure),
    ("Meta", meta::check_labels),
    ("Narrative", narrative::check),
    ("Narrative", narrative::check_text_links),
    ("OperationDefinition", definitions::check_operation),
    ("Quantity", system::check),
    ("Quantity", code::check),
    ("Quantity", binding::check_unit),
    ("Range", range::check),
    ("Reference", literal::check),
    ("Reference", stated_type::check),
    ("Reference", stated_type::check_against_uuid_entry),
    ("Resource", uri::check_own_url),
    ("Resource", ids::check_contained),
    ("Resource", declared::check),
    ("Resource", implied::check),
    ("Resource", meta::check_language),
    ("Resource", resource_definition::check),
    ("Resource", ids::check_extension_on_id),
    ("SearchParameter", definitions::check_search_parameter),
    ("StructureMap.group", structure_map::check),
    ("ValueSet.compose.include", uri::check_included_system),
    ("canonical", uri::check_canonical),
    ("canonical", target::check_canonical),
    ("canonical", literal::check_local_canonical),
    ("code", primitive::check_spaces_in_code),
    ("decimal", number::check_exponent),
    ("uri", uri::check_oid),
];

pub fn checks_for(shape: &Shape) -> Vec<Check> {
    let all = CHECKS.iter().chain(authoring::CHECKS);
    let fitting = all.filter(|(name, _)| shape.path == *name || shape.is_a(name));
    fitting.map(|(_, check)| *check).collect()
}

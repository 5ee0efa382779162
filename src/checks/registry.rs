//! Which check runs on which type of element.

use super::context::Check;
use crate::definitions::Shape;

/// Each check with the type that it runs on, and on all that derive from it, or with the path of a
/// backbone element. It gets no element that is empty or malformed.
const CHECKS: &[(&str, Check)] = &[
    ("Attachment", super::attachment::check),
    ("Bundle", super::bundle::check),
    ("Bundle", super::bundle_links::check),
    ("Coding", super::system::check),
    ("Coding", super::absolute_uri::check_system),
    ("Coding", super::absolute_uri::check_code),
    ("Coding", super::display::check),
    ("Coding", super::unlisted_code::check),
    ("Coding", super::earlier_edition::check),
    ("Coding", super::other_release_code::check),
    ("Coding", super::coding::check),
    ("Coding", super::remote_code::check),
    ("Extension", super::extension::check),
    ("Identifier", super::absolute_uri::check_system),
    ("Identifier", super::identifier::check),
    ("ImplementationGuide.dependsOn", super::guide_dependency::check),
    ("Measure", super::measure::check),
    ("Meta", super::meta::check_labels),
    ("Narrative", super::narrative::check),
    ("Narrative", super::text_link::check),
    ("OperationDefinition", super::operation_profile::check),
    ("Quantity", super::system::check),
    ("Quantity", super::absolute_uri::check_system),
    ("Quantity", super::coding::check),
    ("Quantity", super::binding::check_unit),
    ("Reference", super::reference::check),
    ("Reference", super::reference_form::check),
    ("Reference", super::reference_type::check),
    ("Resource", super::absolute_uri::check_own_url),
    ("Resource", super::contained::check),
    ("Resource", super::declared::check),
    ("Resource", super::implied::check),
    ("Resource", super::language::check),
    ("Resource", super::marker::check),
    ("Resource", super::meta::check_id),
    ("Resource", super::xml_instruction::check),
    ("SearchParameter", super::search_parameter::check),
    ("StructureMap.group", super::structure_map::check),
    ("ValueSet.compose.include", super::absolute_uri::check_included_system),
    ("canonical", super::absolute_uri::check_canonical),
    ("canonical", super::canonical_target::check),
    ("canonical", super::reference::check_local_canonical),
    ("code", super::unusual_value::check),
    ("decimal", super::unusual_value::check),
    ("uri", super::unusual_value::check),
];

pub fn checks_for(shape: &Shape) -> Vec<Check> {
    let all = CHECKS.iter().chain(super::authoring::CHECKS);
    let fitting = all.filter(|(name, _)| shape.path == *name || shape.is_a(name));
    fitting.map(|(_, check)| *check).collect()
}

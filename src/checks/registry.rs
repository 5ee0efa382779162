//! Which check runs on which type of element.

use super::context::Check;
use crate::definitions::Shape;

/// Each check with the type that it runs on, and on all that derive from it, or with the path of a
/// backbone element. It gets no element that is empty or malformed.
const CHECKS: &[(&str, Check)] = &[
    ("Attachment", super::datatypes::attachment::check),
    ("Bundle", super::resources::bundle::check),
    ("Bundle", super::resources::bundle_links::check),
    ("Coding", super::codes::system::check),
    ("Coding", super::datatypes::absolute_uri::check_system),
    ("Coding", super::datatypes::absolute_uri::check_code),
    ("Coding", super::codes::display::check),
    ("Coding", super::codes::unlisted_code::check),
    ("Coding", super::codes::earlier_edition::check),
    ("Coding", super::codes::other_release_code::check),
    ("Coding", super::codes::coding::check),
    ("Coding", super::codes::remote_code::check),
    ("Extension", super::extension::check),
    ("Identifier", super::datatypes::absolute_uri::check_system),
    ("Identifier", super::datatypes::identifier::check),
    ("ImplementationGuide.dependsOn", super::resources::guide_dependency::check),
    ("Measure", super::resources::measure::check),
    ("Meta", super::structure::meta::check_labels),
    ("Narrative", super::datatypes::narrative::check),
    ("Narrative", super::datatypes::text_link::check),
    ("OperationDefinition", super::resources::operation_profile::check),
    ("Quantity", super::codes::system::check),
    ("Quantity", super::datatypes::absolute_uri::check_system),
    ("Quantity", super::codes::coding::check),
    ("Quantity", super::codes::binding::check_unit),
    ("Reference", super::references::reference::check),
    ("Reference", super::references::reference_form::check),
    ("Reference", super::references::reference_type::check),
    ("Resource", super::datatypes::absolute_uri::check_own_url),
    ("Resource", super::structure::contained::check),
    ("Resource", super::profiles::declared::check),
    ("Resource", super::profiles::implied::check),
    ("Resource", super::structure::language::check),
    ("Resource", super::structure::marker::check),
    ("Resource", super::structure::meta::check_id),
    ("Resource", super::structure::xml_instruction::check),
    ("SearchParameter", super::resources::search_parameter::check),
    ("StructureMap.group", super::resources::structure_map::check),
    ("ValueSet.compose.include", super::datatypes::absolute_uri::check_included_system),
    ("canonical", super::datatypes::absolute_uri::check_canonical),
    ("canonical", super::references::canonical_target::check),
    ("canonical", super::references::reference::check_local_canonical),
    ("code", super::datatypes::unusual_value::check),
    ("decimal", super::datatypes::unusual_value::check),
    ("uri", super::datatypes::unusual_value::check),
];

pub fn checks_for(shape: &Shape) -> Vec<Check> {
    let all = CHECKS.iter().chain(super::authoring::CHECKS);
    let fitting = all.filter(|(name, _)| shape.path == *name || shape.is_a(name));
    fitting.map(|(_, check)| *check).collect()
}

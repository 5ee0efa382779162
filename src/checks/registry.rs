//! Which check runs on which type of element.

use super::context::Check;
use crate::definitions::Shape;

/// Each check with the type that it runs on, and on all that derive from it, or with the path of a
/// backbone element. It gets no element that is empty or malformed.
const CHECKS: &[(&str, Check)] = &[
    ("Attachment", super::attachment::check),
    ("Bundle", super::bundle::check),
    ("Bundle", super::bundle_links::check),
    ("Coding", super::coding::check),
    ("Coding", super::remote_code::check),
    ("Extension", super::extension::check),
    ("Identifier", super::identifier::check),
    ("Narrative", super::narrative::check),
    ("Quantity", super::coding::check),
    ("Quantity", super::binding::check_unit),
    ("Reference", super::reference::check),
    ("Resource", super::contained::check),
    ("Resource", super::declared::check),
    ("Resource", super::implied::check),
    ("Resource", super::marker::check),
    ("canonical", super::reference::check_local_canonical),
];

#[inline]
pub fn checks_for(shape: &Shape) -> &[Check] {
    let select = || -> Vec<Check> {
        let all = CHECKS.iter().chain(super::authoring::CHECKS);
        let fitting = all.filter(|(name, _)| shape.path == *name || shape.is_a(name));
        fitting.map(|(_, check)| *check).collect()
    };
    shape.compiled_checks.get_or_init(select).map_or(&[], Vec::as_slice)
}

//! The form of a resource: its elements, their kinds of value, and its ids.

pub mod ids;
pub mod meta;
pub mod mismatch;
pub mod placeholder;
pub mod resource_definition;
pub mod resource_id;

use crate::diagnostic::Kinds;

pub const KINDS: Kinds = Kinds::All(&[
    ids::KINDS,
    meta::KINDS,
    mismatch::KINDS,
    placeholder::KINDS,
    resource_definition::KINDS,
    resource_id::KINDS,
]);

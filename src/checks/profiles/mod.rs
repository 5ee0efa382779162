//! What a definition requires of an element: cardinality, patterns, slices and invariants.

mod bounds;
pub mod cardinality;
pub mod declared;
pub mod facets;
pub mod implied;
pub mod invariant;
mod literal_fix;
mod pattern;
pub mod profile;
pub mod slicing;
mod type_profile;

use super::{context, shared};
use crate::diagnostic::Kinds;

pub const KINDS: Kinds = Kinds::All(&[
    bounds::KINDS,
    cardinality::KINDS,
    context::KINDS,
    declared::KINDS,
    facets::KINDS,
    pattern::KINDS,
    shared::profiles::KINDS,
    slicing::KINDS,
    type_profile::KINDS,
]);

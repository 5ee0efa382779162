//! What a definition requires of an element: cardinality, patterns, slices and invariants.

pub mod bounds;
pub mod cardinality;
pub mod declared;
pub mod facets;
pub mod implied;
pub mod invariant;
pub mod pattern;
pub mod profile;
pub mod slicing;
pub mod type_profile;

use crate::diagnostic::Kinds;

pub const KINDS: Kinds = Kinds::All(&[]);

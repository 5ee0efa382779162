//! The rules that FHIR states in prose for particular types of resource.

pub mod bundle;
pub mod definitions;
pub mod document;
pub mod structure_map;

use crate::diagnostic::Kinds;

pub const KINDS: Kinds =
    Kinds::All(&[bundle::KINDS, definitions::KINDS, document::KINDS, structure_map::KINDS]);

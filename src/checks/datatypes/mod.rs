//! Whether each primitive is well written, and the rules that FHIR states in prose for other datatypes.

pub mod binary;
mod date;
pub mod identifier;
pub mod narrative;
pub mod narrative_controls;
pub mod number;
pub mod primitive;
pub mod range;
pub mod uri;

use crate::diagnostic::Kinds;

pub const KINDS: Kinds = Kinds::All(&[
    binary::KINDS,
    date::KINDS,
    identifier::KINDS,
    narrative::KINDS,
    narrative_controls::KINDS,
    number::KINDS,
    primitive::KINDS,
    range::KINDS,
    uri::KINDS,
]);

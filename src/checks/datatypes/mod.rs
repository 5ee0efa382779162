//! The values of primitives, and the specification's prose rules for datatypes.

pub mod absolute_uri;
pub mod attachment;
pub mod identifier;
pub mod narrative;
pub mod narrative_controls;
pub mod primitive;
pub mod text_link;
pub mod unusual_value;

use crate::diagnostic::Kinds;

pub const KINDS: Kinds = Kinds::All(&[]);

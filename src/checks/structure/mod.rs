//! The form of a resource: its elements, their kinds of value, and its ids.

pub mod contained;
pub mod duplicates;
pub mod element_id;
pub mod language;
pub mod marker;
pub mod meta;
pub mod mismatch;
pub mod placeholder;
pub mod xml_instruction;

use crate::diagnostic::Kinds;

pub const KINDS: Kinds = Kinds::All(&[]);

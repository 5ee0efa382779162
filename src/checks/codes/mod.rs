//! Codings, their systems and displays, and bindings to value sets.

pub mod binding;
pub mod code;
pub mod display;
pub mod remote;
pub mod system;

use crate::diagnostic::Kinds;

pub const KINDS: Kinds = Kinds::All(&[binding::KINDS, code::KINDS, display::KINDS, system::KINDS]);

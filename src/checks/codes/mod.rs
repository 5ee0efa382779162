//! Codings, their systems and displays, and bindings to value sets.

pub mod binding;
pub mod coding;
pub mod display;
pub mod earlier_edition;
pub mod other_release_code;
pub mod remote;
pub mod remote_code;
pub mod system;
pub mod unlisted_code;

use crate::diagnostic::Kinds;

pub const KINDS: Kinds = Kinds::All(&[]);

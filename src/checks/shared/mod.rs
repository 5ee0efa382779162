//! What two checks or more share. Nothing here imports a check.

pub mod addition;
pub mod constraint;
pub mod hl7;
pub mod ids;
pub mod literal;
pub mod profiles;
pub mod releases;
pub mod separators;
pub mod server;
pub mod suggestion;
pub mod text;
pub mod uri;

use crate::diagnostic::Kinds;

pub const KINDS: Kinds = Kinds::All(&[text::KINDS, uri::KINDS]);

//! References: how they are written, and what they may name.

pub mod literal;
pub mod stated_type;
pub mod target;

use crate::diagnostic::Kinds;

pub const KINDS: Kinds = Kinds::All(&[literal::KINDS, stated_type::KINDS, target::KINDS]);

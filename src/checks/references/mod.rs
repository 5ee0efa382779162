//! References and canonical URLs, and what they name.

pub mod canonical_target;
pub mod reference;
pub mod reference_form;
pub mod reference_type;
pub mod target;

use crate::diagnostic::Kinds;

pub const KINDS: Kinds = Kinds::All(&[]);

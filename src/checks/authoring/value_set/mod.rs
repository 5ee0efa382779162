//! A ValueSet against the code systems and the value sets that it draws on.

pub mod criteria;
mod ecl;
pub mod expansion;
pub mod filter;
pub mod parameter;

use crate::diagnostic::Kinds;

pub const KINDS: Kinds =
    Kinds::All(&[criteria::KINDS, expansion::KINDS, filter::KINDS, parameter::KINDS]);

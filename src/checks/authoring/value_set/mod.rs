//! A ValueSet against the code systems and the value sets that it draws on.

pub mod criteria;
mod ecl;
pub mod expansion;
pub mod filter;
pub mod parameter;

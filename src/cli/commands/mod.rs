//! One file for each command.

pub mod eval;
pub mod explain;
pub mod fetch;
pub mod manual;
pub mod profiles;
pub mod validate;

//! One file for each command.

pub mod eval;
pub mod explain;
pub mod fetch;
pub mod lsp;
pub mod manual;
pub mod new;
pub mod profiles;
pub mod upgrade;
pub mod validate;

//! One file for each command.

pub mod convert;
pub mod eval;
pub mod explain;
pub mod fetch;
pub mod lsp;
pub mod manual;
pub mod new;
pub mod profiles;
#[cfg(feature = "server")]
pub mod serve;
pub mod upgrade;
pub mod validate;

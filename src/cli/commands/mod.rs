//! One file for each command.

pub mod codes;
pub mod convert;
pub mod eval;
pub mod explain;
pub mod fetch;
pub mod from_table;
pub mod init;
pub mod lsp;
pub mod manual;
pub mod new;
pub mod profiles;
pub mod reference;
#[cfg(feature = "server")]
pub mod serve;
pub mod to_table;
pub mod upgrade;
pub mod validate;

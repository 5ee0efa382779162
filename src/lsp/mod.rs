//! The language server. It holds no rule of its own.
//!
//! `workspace` keeps the open documents, their projects and the files around them, and gets
//! findings and fixes from each project's run. Only `protocol` knows LSP.

mod protocol;
mod workspace;

pub use protocol::serve;

//! The language server. It holds no rule of its own.
//!
//! `workspace` keeps the open documents, their projects and the files around them, and gets
//! findings and fixes from each project's run. `language` answers questions about a place in a text.
//! Only `protocol` knows LSP.

mod language;
mod protocol;
mod workspace;

pub use protocol::serve;

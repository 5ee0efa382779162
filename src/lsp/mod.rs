//! The language server. It holds no rule of its own.
//!
//! `workspace` keeps the open documents, their projects and the files around them. `language`
//! answers questions about a place in a document, in byte offsets. Only `protocol` knows LSP.

mod language;
mod protocol;
mod workspace;

pub use protocol::serve;

//! The public API, used as an embedder would. What was released is held by `tests/released`.
#![allow(clippy::unwrap_used, clippy::panic)]

mod collection;
#[cfg(feature = "cli")]
mod command;
mod conversion;
#[cfg(feature = "cli")]
#[path = "../lsp/editor.rs"]
#[allow(dead_code, reason = "the tests of the language server use the rest")]
mod editor;
mod files;
mod fixes;
#[cfg(feature = "cli")]
mod fronts;
mod profiles;
mod review;
mod settings;
mod support;
#[cfg(feature = "cli")]
#[path = "../lsp/text.rs"]
#[allow(dead_code, reason = "the tests of the language server use the rest")]
mod text;

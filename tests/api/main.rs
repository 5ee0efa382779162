//! The public API, used as an embedder would. What was released is held by `tests/released`.
#![allow(clippy::unwrap_used)]

mod collection;
#[cfg(feature = "cli")]
mod command;
mod files;
mod fixes;
mod profiles;
mod review;
mod settings;
mod support;

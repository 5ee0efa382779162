//! The language server, as an editor sees it.
#![cfg(feature = "cli")]
#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]
// The tests hand over JSON that they write in place.
#![allow(clippy::needless_pass_by_value)]

mod actions;
mod completion;
mod diagnostics;
mod disk;
mod editor;
mod lifecycle;
mod navigation;
mod text;

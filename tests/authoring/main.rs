//! `new`, and the checks on forms and on the definitions that a guide's author writes.

#![allow(clippy::unwrap_used, clippy::panic)]

#[cfg(feature = "cli")]
mod new;
mod placeholder;
mod support;

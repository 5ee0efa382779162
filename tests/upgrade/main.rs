//! `ebm-validate upgrade`.
#![cfg(feature = "cli")]
#![allow(clippy::unwrap_used, clippy::panic)]

mod command;
mod guide;
mod keeping;
mod layout;
mod renames;
mod steps;
mod support;

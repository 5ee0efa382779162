//! `ebm-validate upgrade`.
#![cfg(feature = "cli")]
#![allow(clippy::unwrap_used, clippy::panic)]

mod command;
mod down;
mod guide;
mod keeping;
mod layout;
mod output;
mod random;
mod renames;
mod steps;
mod support;
mod up;

//! `ebm-validate upgrade`.
#![cfg(feature = "cli")]

mod command;
mod guide;
mod keeping;
mod layout;
mod renames;
mod steps;
mod support;

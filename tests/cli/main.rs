//! The `ebm-validate` command, run as its users run it.
#![allow(clippy::unwrap_used, clippy::panic)]

mod collection;
mod configuration;
mod eval;
mod explain;
mod fetch;
mod folders;
mod formats;
mod guides;
mod hostile;
mod limits;
mod ordinary_files;
mod profiles;
mod status;
mod streams;
mod support;
mod terminal;
mod tx;
mod usage;

//! The `ebm-validate` command, run as its users run it.
#![allow(clippy::unwrap_used, clippy::panic)]

mod archives;
mod baseline;
mod collection;
mod configuration;
mod eval;
mod evidence;
mod explain;
mod fetch;
mod fixes;
mod folders;
mod formats;
mod guides;
mod hostile;
mod limits;
mod ordinary_files;
mod output;
mod planted_slips;
mod profiles;
mod status;
mod streams;
mod summary;
mod support;
mod terminal;
mod tx;
mod usage;

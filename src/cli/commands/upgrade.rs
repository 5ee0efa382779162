//! `upgrade`: carries files to a later release.

use std::path::PathBuf;

use clap::{Args, ValueHint};

use crate::cli::Outcome;
use crate::cli::definitions::Definitions;

#[derive(Debug, Args)]
pub struct Upgrade {
    /// Files (JSON, XML or NDJSON) or folders
    #[arg(required = true, value_name = "PATH", value_hint = ValueHint::AnyPath)]
    pub paths: Vec<PathBuf>,
    /// The release to carry them to, such as 6.0.0-ballot5
    #[arg(long, value_name = "VERSION")]
    pub to: String,
    /// Print the changes as a unified diff, and write nothing
    #[arg(long)]
    pub diff: bool,
    #[command(flatten)]
    pub definitions: Definitions,
}

pub fn run(flags: &Upgrade) -> Outcome {
    Err(format!("there are no steps that lead to {}", flags.to).into())
}

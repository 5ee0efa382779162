//! `new`: the least resource that meets a profile.

use clap::Args;

use crate::cli::Outcome;
use crate::cli::definitions::Definitions;

#[derive(Debug, Args)]
pub struct New {
    /// An id, a name, a canonical URL or a file
    pub profile: String,
    #[command(flatten)]
    pub definitions: Definitions,
}

pub fn run(flags: &New) -> Outcome {
    Err(format!("there is no skeleton for {}", flags.profile).into())
}

//! `convert`.

use clap::Args;

use crate::cli::Outcome;

#[derive(Debug, Args)]
pub struct Convert {}

pub fn run(_flags: &Convert) -> Outcome {
    Err("`convert` is not built yet".to_owned().into())
}

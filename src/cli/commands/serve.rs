//! `serve`.

use clap::Args;

use crate::cli::Outcome;

#[derive(Debug, Args)]
pub struct Serve {}

pub fn run(_flags: &Serve) -> Outcome {
    Err("`serve` is not built yet".to_owned().into())
}

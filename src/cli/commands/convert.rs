//! `convert`: carries files up or down to another release.

use std::path::PathBuf;

use clap::{Args, ValueHint};

use super::upgrade::{self, Destination, Upgrade};
use crate::cli::Outcome;
use crate::edit::upgrade::Mode;

#[derive(Debug, Args)]
pub struct Convert {
    #[command(flatten)]
    pub common: Upgrade,
    /// Write the results into this folder, and leave the files as they are
    #[arg(long, short, value_name = "FOLDER", value_hint = ValueHint::DirPath, conflicts_with = "diff")]
    pub output: Option<PathBuf>,
    /// Write one Bundle of PUTs, to standard output or as transaction.json in the --output folder
    #[arg(long, conflicts_with = "diff")]
    pub transaction: bool,
}

pub fn run(flags: &Convert) -> Outcome {
    let destination = match &flags.output {
        folder if flags.transaction => Destination::transaction(folder.as_deref()),
        Some(folder) => Destination::folder(folder, &flags.common.paths),
        None => flags.common.destination(),
    };
    upgrade::carry(&flags.common, Mode::Convert, destination)
}

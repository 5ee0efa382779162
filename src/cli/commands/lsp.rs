//! `lsp`: serves an editor, and exits as the protocol lays down.

use crate::cli::{Outcome, Status, terminal};

#[derive(Debug, clap::Args)]
pub struct Lsp {
    /// Changes nothing; some editors pass it
    #[arg(long, hide = true)]
    stdio: bool,
}

pub fn run(_flags: &Lsp) -> Outcome {
    if crate::lsp::serve()? {
        return Ok(Status::Clean);
    }
    terminal::say("error", "the editor left without shutting the language server down");
    Ok(Status::Faulty)
}

//! `lsp`: serves an editor, and exits as the protocol lays down.

use crate::cli::{Outcome, Status, terminal};

pub fn run() -> Outcome {
    if crate::lsp::serve()? {
        return Ok(Status::Clean);
    }
    terminal::say("error", "the editor left without shutting the language server down");
    Ok(Status::Faulty)
}

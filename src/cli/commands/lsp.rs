//! `lsp`: serves an editor, and exits as the protocol lays down.

use crate::cli::{Outcome, Status, terminal};

#[derive(Debug, clap::Args)]
pub struct Lsp {
    /// Changes nothing; some editors pass it
    #[arg(long, hide = true)]
    stdio: bool,
    /// Changes nothing, since the server ends with its input; some editors pass it
    #[arg(long = "clientProcessId", hide = true, value_name = "PID")]
    client_process_id: Option<String>,
}

pub fn run(_flags: &Lsp) -> Outcome {
    if crate::lsp::serve()? {
        return Ok(Status::Clean);
    }
    terminal::say("error", "the editor left without shutting the language server down");
    Ok(Status::Faulty)
}

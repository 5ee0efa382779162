//! The command: arguments, threads, the terminal and the exit status.

mod arguments;
mod checks;
mod commands;
mod definitions;
mod java_flags;
mod outcome;
mod progress;
mod rewrite;
mod terminal;

use std::process::ExitCode;

use clap::CommandFactory;

use self::arguments::{Arguments, Command};
use self::outcome::{Outcome, Status, is_closed_pipe};

/// Runs the `ebm-validate` command on this process's arguments.
pub fn run_command_line() -> ExitCode {
    let status = run().unwrap_or_else(|error| {
        if !is_closed_pipe(&*error) {
            terminal::say("error", &error.to_string());
        }
        Status::CouldNotRun
    });
    ExitCode::from(status as u8)
}

fn run() -> Outcome {
    java_flags::reject(std::env::args_os().skip(1))?;
    let arguments = Arguments::read();
    // The servers write no user's file, and end in their own way on a signal.
    if !arguments.command.as_ref().is_some_and(Command::is_server) {
        crate::project::clean_up_on_interrupt();
    }
    match arguments.command {
        None => {
            arguments::reject_misplaced_command(&arguments.validate.paths)?;
            commands::validate::run(&arguments.validate)
        }
        Some(Command::Init(arguments)) => commands::init::run(&arguments),
        Some(Command::FromTable(arguments)) => commands::from_table::run(&arguments),
        Some(Command::ToTable(arguments)) => commands::to_table::run(&arguments),
        Some(Command::Codes(arguments)) => commands::codes::run(&arguments),
        Some(Command::Eval(arguments)) => commands::eval::run(&arguments),
        Some(Command::Profiles(arguments)) => commands::profiles::run(&arguments),
        Some(Command::Explain(arguments)) => commands::explain::run(&arguments),
        Some(Command::New(arguments)) => commands::new::run(&arguments),
        Some(Command::Upgrade(arguments)) => commands::upgrade::run(&arguments),
        Some(Command::Convert(arguments)) => commands::convert::run(&arguments),
        Some(Command::Lsp(arguments)) => commands::lsp::run(&arguments),
        #[cfg(feature = "server")]
        Some(Command::Serve(arguments)) => commands::serve::run(&arguments),
        Some(Command::Fetch(arguments)) => commands::fetch::run(&arguments),
        Some(Command::Completions { shell }) => {
            commands::manual::completions(shell, Arguments::command())
        }
        Some(Command::Reference) => commands::reference::run(&Arguments::command()),
        Some(Command::Man) => commands::manual::man_page(Arguments::command()),
        Some(Command::Regenerate { archives, out }) => {
            crate::definitions::regenerate(&archives, &out).map_err(|error| error.to_string())?;
            Ok(Status::Clean)
        }
    }
}

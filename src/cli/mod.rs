//! Arguments, configuration, file discovery and the exit status.

mod arguments;
mod commands;
mod config;
mod discover;
mod java_flags;
mod jobs;
mod parallel;
mod pipeline;
mod policy;
mod progress;
mod read;
mod registry;
mod terminal;

use std::io;
use std::process::ExitCode;

use clap::Parser;

use self::arguments::{Arguments, Command};

/// How a command ended. The numbers are the exit statuses.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Clean = 0,
    Faulty = 1,
    CouldNotRun = 2,
}

type Outcome<T = Status> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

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
    let arguments = Arguments::parse();
    match arguments.command {
        None => {
            arguments::reject_misplaced_command(&arguments.validate.paths)?;
            commands::validate::run(&arguments.validate)
        }
        Some(Command::Eval(arguments)) => commands::eval::run(&arguments),
        Some(Command::Profiles(arguments)) => commands::profiles::run(&arguments),
        Some(Command::Explain(arguments)) => commands::explain::run(&arguments),
        Some(Command::Fetch(arguments)) => commands::fetch::run(&arguments),
        Some(Command::Completions { shell }) => commands::manual::completions(shell),
        Some(Command::Man) => commands::manual::man_page(),
        Some(Command::Regenerate { archives, out }) => {
            crate::definitions::regenerate(&archives, &out).map_err(|error| error.to_string())?;
            Ok(Status::Clean)
        }
    }
}

/// As after `| head`, which is no cause for a message.
fn is_closed_pipe(error: &(dyn std::error::Error + 'static)) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}

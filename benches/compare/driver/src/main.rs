//! Measures ebm-validate beside its yardsticks, and prints the targets as a Markdown table.

mod bench;
mod generated;
mod hardware;
mod inputs;
mod measure;
mod rows;
mod stopwatch;
mod table;

use std::{fs, num::NonZeroUsize, path::PathBuf, process::ExitCode};

use anyhow::Result;
use clap::{Parser, ValueEnum};

use crate::{bench::Bench, inputs::Inputs, rows::Row};

/// Measures ebm-validate against its performance targets.
///
/// Needs the `floor`, `peer` and `helios` binaries beside this one. Exits with 0 if every target holds, 1 if
/// one does not, and 2 if something could not be measured.
#[derive(Parser)]
struct Arguments {
    /// The ebm-validate binary
    binary: PathBuf,
    /// The guide's examples and package; see docs/performance.md
    corpus: PathBuf,
    /// Measure only this row; repeatable
    #[arg(long, value_name = "ROW")]
    only: Vec<Row>,
    /// Timed runs of each command [default: 3 to 21, by row]
    #[arg(long, value_name = "N")]
    runs: Option<NonZeroUsize>,
    /// Write the inputs to this folder and leave them there, for profiling
    #[arg(long, value_name = "FOLDER")]
    keep: Option<PathBuf>,
}

/// Ordered from best to worst, and numbered as the exit status.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Verdict {
    Holds = 0,
    Missed = 1,
    NotMeasured = 2,
}

fn main() -> ExitCode {
    let outcome = match stopwatch::requested_command() {
        Some(command) => stopwatch::time_and_print(command).map(|()| ExitCode::SUCCESS),
        None => compare(&Arguments::parse()).map(|verdict| ExitCode::from(verdict as u8)),
    };
    outcome.unwrap_or_else(|error| {
        eprintln!("error: {error:#}");
        ExitCode::from(Verdict::NotMeasured as u8)
    })
}

fn compare(arguments: &Arguments) -> Result<Verdict> {
    let temporary = tempfile::tempdir()?;
    let folder = arguments.keep.as_deref().unwrap_or(temporary.path());
    fs::create_dir_all(folder)?;
    let inputs = Inputs::new(&arguments.corpus, folder)?;
    let bench = Bench::new(&arguments.binary, inputs, arguments.runs)?;
    let rows = match arguments.only.as_slice() {
        [] => Row::value_variants(),
        chosen => chosen,
    };

    println!("{}", table::HEADER);
    let mut verdict = Verdict::Holds;
    for row in rows {
        let name = row.to_string();
        match row.measure(&bench) {
            Ok(lines) => {
                for line in lines {
                    println!("{}", line.to_markdown(&name));
                    if !line.holds() {
                        verdict = verdict.max(Verdict::Missed);
                    }
                }
            }
            Err(error) => {
                println!("{}", table::not_measured(&name));
                eprintln!("error: {error:#}");
                verdict = Verdict::NotMeasured;
            }
        }
    }
    println!("\nMedian wall time and highest peak resident memory of whole processes.");
    println!("Hardware: {}.", hardware::describe());
    Ok(verdict)
}

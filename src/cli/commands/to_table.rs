//! `to-table`: the results in FHIR resources to CSV or XLSX.

use std::convert::Infallible;
use std::fs;
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};

use crate::cli::definitions::Definitions;
use crate::cli::{Outcome, Status, terminal};
use crate::project::write;
use crate::run::{Conclusion, Gathering, Options};
use crate::table;
use crate::wording::count;

#[derive(Debug, Args)]
pub struct ToTable {
    /// Files (JSON, XML or NDJSON), folders, archives, or - for standard input
    #[arg(required = true, value_name = "PATH", value_hint = ValueHint::AnyPath)]
    paths: Vec<PathBuf>,
    /// Write to this file, as XLSX if its name ends in .xlsx [default: CSV on standard output]
    #[arg(long, short, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
    /// Replace a file that is no earlier table of results
    #[arg(long, requires = "output")]
    force: bool,
    #[command(flatten)]
    definitions: Definitions,
}

pub fn run(flags: &ToTable) -> Outcome {
    if let Some(path) = &flags.output
        && !flags.force
        && path.is_file()
        && !fs::read(path).is_ok_and(|bytes| bytes.is_empty() || table::is_table_of_results(bytes))
    {
        let name = path.display();
        return Err(
            format!("{name} exists, and is no table of results; --force replaces it").into()
        );
    }
    let run = flags.definitions.run()?;
    let gathering = Gathering { room_to_draw: Some(usize::MAX), ..Gathering::default() };
    let options = Options { gathering, ..Options::default() };
    let (Conclusion { summary, drawn, .. }, Ok(())) =
        run.validate(&run.discover(&flags.paths), &options, drop, Ok::<(), Infallible>);

    let mut status = if summary.failures.is_empty() { Status::Clean } else { Status::CouldNotRun };
    for failure in &summary.failures {
        terminal::say("error", failure);
    }
    for report in &drawn.reports {
        for issue in report.issues.iter().filter(|issue| issue.is_unreadable) {
            let place = format!("{}:{}:{}", report.file, issue.line, issue.column);
            terminal::say(
                "error",
                &format!("{place}: this resource is not in the table: {}", issue.message),
            );
            status = status.max(Status::Faulty);
        }
    }
    if summary.resources == 0 {
        return Ok(status);
    }
    let rows = table::results(run.engine(), &drawn.inputs, &drawn.reports);
    if rows.is_empty() {
        terminal::say(
            "warning",
            &format!(
                "there is no Evidence with a result in {}",
                count(summary.resources, "resource")
            ),
        );
    }
    match &flags.output {
        Some(path) => write_file(path, &rows)?,
        None => terminal::print(&table::to_csv(&rows))?,
    }
    Ok(status)
}

fn write_file(path: &Path, rows: &[table::ResultRow]) -> Outcome<()> {
    let is_workbook = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("xlsx"));
    let content =
        if is_workbook { table::to_xlsx(rows)? } else { table::to_csv(rows).into_bytes() };
    let written = write::file(path, &content)
        .map_err(|error| format!("cannot write {}: {error}", path.display()))?;
    if let Some(notice) = written.notice {
        terminal::say("warning", &notice);
    }
    terminal::print_aside(&format!("Wrote {} to {}\n", count(rows.len(), "row"), path.display()));
    Ok(())
}

//! `from-table`: a spreadsheet of studies to FHIR.

use std::fs;
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};

use crate::cli::{Outcome, Status, terminal};
use crate::definitions::Severity;
use crate::diagnostic::Report;
use crate::document::MAX_BYTES;
use crate::engine::Setup;
use crate::project::write;
use crate::report::Format;
use crate::run::{File, Run};
use crate::table::{self, Layout, TableOptions};
use crate::wording::count;

#[derive(Debug, Args)]
#[command(after_help = "\
The table has a row for each study, and these columns:
  study, and optionally year, outcome, unit, doi, pmid, nct and note
  for rr, or, rd:   events_intervention, total_intervention, events_comparator, total_comparator
  for md, smd:      mean_, sd_ and total_, each ending in intervention and in comparator
  for any measure:  estimate, lower, upper
The headings of RevMan, metafor and R's meta are known too.

Example:
  ebm-validate from-table bcg.csv --measure rr --model reml --population \"People at risk\" \\
    --intervention \"BCG vaccine\" --comparator \"No vaccine\" --outcome Tuberculosis > review.json")]
pub struct FromTable {
    /// A CSV, TSV or XLSX file, or - for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    table: PathBuf,
    #[command(flatten)]
    options: TableOptions,
    /// Write the Bundle to this file, or with a final / one file for each resource in this folder
    #[arg(long, short, value_name = "PATH", value_hint = ValueHint::AnyPath)]
    output: Option<PathBuf>,
    /// Replace files that exist and hold something else
    #[arg(long, requires = "output")]
    force: bool,
}

pub fn run(flags: &FromTable) -> Outcome {
    let file = File::on_disk(flags.table.clone(), true);
    let bytes = file.read_raw().map_err(|error| format!("cannot read {}: {error}", file.name()))?;
    let is_folder =
        |path: &&Path| path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator);
    let folder = flags.output.as_deref().filter(is_folder);
    let layout = if folder.is_some() { Layout::FileForEach } else { Layout::Bundle };

    let run = Run::without_configuration(Setup::default(), false)?;
    let source = table::TableFile { name: file.name(), bytes };
    let import = table::import(run.engine(), source, &flags.options, layout, |option| {
        format!("--{option}")
    })?;
    show_findings(&import.report);
    if !import.report.is_valid() {
        let errors =
            import.report.issues.iter().filter(|it| it.severity == Severity::Error).count();
        terminal::print_aside(&format!(
            "The table has {}, so nothing was written\n",
            count(errors, "error")
        ));
        return Ok(Status::Faulty);
    }
    if import.files.iter().any(|(_, text)| text.len() > MAX_BYTES) {
        terminal::say(
            "warning",
            "the Bundle is too large to validate; write it with --output FOLDER/",
        );
    }
    let Some(output) = &flags.output else {
        import.files.iter().try_for_each(|(_, text)| terminal::print(text))?;
        return Ok(Status::Clean);
    };
    let path_of = |name: &str| folder.map_or(output.clone(), |folder| folder.join(name));
    let files: Vec<_> =
        import.files.iter().map(|(name, text)| (path_of(name), text.as_bytes())).collect();
    if same_file::is_same_file(output, &flags.table).unwrap_or(false) {
        return Err(format!("--output would overwrite the table {}", output.display()).into());
    }
    write_all(&files, flags.force)?;
    if let Some(folder) = folder {
        warn_of_other_files(folder, &files);
    }
    terminal::print_aside(&format!(
        "Wrote {} to {}\n",
        count(files.len(), "file"),
        output.display()
    ));
    Ok(Status::Clean)
}

/// What is only for information takes a line, and the rest is drawn on its cell.
fn show_findings(report: &Report) {
    let mut drawn = report.clone();
    let notes: Vec<_> =
        drawn.issues.extract_if(.., |issue| issue.severity == Severity::Info).collect();
    for note in notes {
        terminal::say("note", &format!("{}:{}: {}", report.file, note.line, note.message));
    }
    let style = crate::report::Style { shows_repeats: true, ..terminal::aside_style() };
    terminal::print_aside(&Format::Pretty.renderer(style).render(&drawn));
}

/// Writes nothing if a file is in the way, since the user may have edited it.
fn write_all(files: &[(PathBuf, &[u8])], may_replace: bool) -> Outcome<()> {
    let holds_other = |path: &Path, content: &[u8]| {
        path.is_file() && fs::read(path).is_ok_and(|old| !old.is_empty() && old != content)
    };
    if !may_replace
        && let Some((path, _)) = files.iter().find(|(path, content)| holds_other(path, content))
    {
        let name = path.display();
        return Err(format!("{name} exists, and holds something else; --force replaces it").into());
    }
    for (path, content) in files {
        let written = fs::create_dir_all(path.parent().unwrap_or(path))
            .and_then(|()| write::file(path, content));
        let written =
            written.map_err(|error| format!("cannot write {}: {error}", path.display()))?;
        if let Some(notice) = written.notice {
            terminal::say("warning", &notice);
        }
    }
    Ok(())
}

/// They may be results that have since been taken out of the table.
fn warn_of_other_files(folder: &Path, written: &[(PathBuf, &[u8])]) {
    let written: std::collections::HashSet<&PathBuf> =
        written.iter().map(|(path, _)| path).collect();
    let paths = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let is_other =
        |path: &PathBuf| path.extension().is_some_and(|it| it == "json") && !written.contains(path);
    let others: Vec<PathBuf> = paths.filter(is_other).collect();
    if let Some(first) = others.iter().min() {
        let files = count(others.len(), "JSON file");
        terminal::say(
            "warning",
            &format!("the folder also has {files} from elsewhere, such as {}", first.display()),
        );
    }
}

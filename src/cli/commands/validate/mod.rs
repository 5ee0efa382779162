//! The main job: validate files, and report.

mod flags;
mod jobs;
mod parallel;
mod pipeline;

use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::mem::ManuallyDrop;
use std::num::NonZeroUsize;
use std::path::Path;

pub use self::flags::Validate;
use self::jobs::Reader;
use self::pipeline::{Batch, Run, Sink};
use crate::cli::progress::Progress;
use crate::cli::{Outcome, Status, definitions, is_closed_pipe, terminal};
use crate::definitions::Severity;
use crate::engine::Engine;
use crate::net::{NamedBy, TerminologyServer};
use crate::project::{self, Discovery, Found, Project};
use crate::report::{Format, Style, Summary, Writer};
use crate::wording::{self, quote};

pub fn run(flags: &Validate) -> Outcome {
    // The process ends with the run, and freeing the definitions one by one would only delay that.
    let project = ManuallyDrop::new(open(flags)?);
    let engine = &project.engine;
    let Discovery { mut files, excluded, failures } = project::discover(&flags.paths, &project);
    let out = open_output(flags, &mut files)?;

    let is_terminal = output_file(flags).is_none() && io::stdout().is_terminal();
    let style = Style {
        shows_repeats: flags.show_repeats,
        hides_summary: flags.quiet,
        denies_warnings: project.deny_warnings,
        ..terminal::style(flags.color, is_terminal)
    };
    let progress = if flags.quiet { Progress::none() } else { Progress::new(|| size(&files)) };
    let renderer = flags.format.renderer(style);
    let run = Run {
        engine,
        reader: Reader {
            project: &project,
            skips_non_fhir: flags.skip_non_fhir,
            progress: &progress,
        },
        renderer: &*renderer,
        least_shown: if flags.quiet { style.least_failing() } else { Severity::Info },
        threads: threads(flags, &files),
    };
    let mut sink = Sink::new(Writer::new(&*renderer, out), is_terminal, &progress);
    let mut first = Batch { failures, ..Batch::default() };
    first.summary.skipped = excluded;
    let written = sink.take(first).and_then(|()| match project.check_references {
        true => run.together(&files, &mut sink),
        false => run.one_by_one(&files, &mut sink),
    });
    progress.clear();

    let Sink { writer, summary, has_failures, .. } = sink;
    let is_faulty = summary.errors > 0 || style.denies_warnings && summary.warnings > 0;
    let status = match (has_failures, is_faulty) {
        (true, _) => Status::CouldNotRun,
        (false, true) => Status::Faulty,
        (false, false) => Status::Clean,
    };
    if let Err(error) = written {
        // A run that was cut short has not shown that the rest is clean.
        let status = if is_faulty { status } else { Status::CouldNotRun };
        return unless_closed_pipe(error).map(|()| status);
    }
    // A hook may be given only files that are skipped, and that is no fault.
    let may_be_empty = summary.skipped > 0 && (flags.skip_non_fhir || excluded > 0);
    if summary.resources == 0 && !may_be_empty {
        return if has_failures { Ok(status) } else { Err(nothing_to_validate(&summary).into()) };
    }
    let finished = writer.finish(&summary).and_then(|()| show_totals(flags, &summary));
    finished.or_else(unless_closed_pipe)?;
    if flags.report_unused_ignores {
        engine.policy.unused_ignores().for_each(|it| terminal::say("warning", &it.if_unused));
    }
    // A file with errors may be too broken to show that it is of the profile's type.
    if summary.resources > 0 && summary.errors == 0 {
        require_profiles_applied(engine)?;
    }
    Ok(status)
}

fn open(flags: &Validate) -> Outcome<Project> {
    let mut project = definitions::open(flags.overrides())?;
    let of_user = flags
        .tx
        .clone()
        .or_else(|| std::env::var("EBM_VALIDATE_TX").ok().filter(|it| !it.is_empty()));
    let named = of_user.map(|url| (url, NamedBy::User));
    let configured = project.terminology_server.clone().map(|url| (url, NamedBy::Configuration));
    // `n/a` is how users of the Java validator say that they want none.
    if let Some((url, named_by)) = named.or(configured).filter(|(url, _)| url != "n/a") {
        project.engine.server = Some(Box::new(TerminologyServer::new(&url, named_by)?));
    }
    Ok(project)
}

fn size(files: &[Found]) -> Option<u64> {
    Some(files.iter().filter_map(|file| file.path.metadata().ok()).map(|it| it.len()).sum())
}

fn unless_closed_pipe(error: io::Error) -> Outcome<()> {
    match is_closed_pipe(&error) {
        true => Ok(()),
        false => Err(format!("cannot write the report: {error}").into()),
    }
}

fn require_profiles_applied(engine: &Engine) -> Outcome<()> {
    let Some(unused) = engine.profiles.iter().find(|it| !it.was_applied()) else { return Ok(()) };
    let (name, kind) = (quote(&unused.text), wording::a(&unused.type_name));
    Err(format!("the profile {name} applied to nothing: no resource is {kind}").into())
}

fn output_file(flags: &Validate) -> Option<&Path> {
    flags.output.as_deref().filter(|path| path.as_os_str() != "-")
}

/// The report is never validated, and never replaces what is.
fn open_output(
    flags: &Validate,
    files: &mut Vec<Found>,
) -> Outcome<BufWriter<Box<dyn Write + Send>>> {
    const BUFFER_BYTES: usize = 64 << 10;
    let Some(path) = output_file(flags) else {
        return Ok(BufWriter::with_capacity(BUFFER_BYTES, Box::new(io::stdout())));
    };
    let target = project::normalise(path);
    if files
        .extract_if(.., |file| project::normalise(&file.path) == target)
        .any(|file| file.is_named)
    {
        return Err(format!(
            "--output would overwrite {}, which is to be validated",
            path.display()
        )
        .into());
    }
    let file =
        File::create(path).map_err(|error| format!("cannot write {}: {error}", path.display()))?;
    Ok(BufWriter::with_capacity(BUFFER_BYTES, Box::new(file)))
}

fn threads(flags: &Validate, files: &[Found]) -> usize {
    const MOST_THREADS: usize = 256;
    let most = if files.iter().any(|file| file.is_stream) {
        MOST_THREADS
    } else {
        files.len().min(MOST_THREADS)
    };
    let cores = || (most > 1).then(std::thread::available_parallelism)?.ok();
    flags.jobs.or_else(cores).map_or(1, NonZeroUsize::get).min(most).max(1)
}

fn nothing_to_validate(summary: &Summary) -> String {
    match summary.skipped {
        0 => {
            "nothing to validate: no .json, .xml or .ndjson file with content was found".to_owned()
        }
        skipped => format!(
            "nothing to validate: {} found, but no FHIR resource",
            wording::count(skipped, "file")
        ),
    }
}

/// Beside a report in a file or in a format for programs, the counts go to standard error.
fn show_totals(flags: &Validate, summary: &Summary) -> io::Result<()> {
    if output_file(flags).is_some() && !flags.quiet {
        terminal::print_aside(&format!("{summary}\n"));
    }
    match (flags.statistics, flags.format) {
        (false, _) => {}
        (true, Format::Pretty | Format::Short) if output_file(flags).is_none() => {
            terminal::print(&summary.statistics())?;
        }
        (true, _) => terminal::print_aside(&summary.statistics()),
    }
    Ok(())
}

//! The main job: validate files, and report.

use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::num::NonZeroUsize;
use std::sync::Arc;

use crate::cli::arguments::Validate;
use crate::cli::config::{self, Config, Globs};
use crate::cli::discover::{self, Found};
use crate::cli::jobs::{self, Reader};
use crate::cli::pipeline::{Batch, Run, Sink};
use crate::cli::policy::Policy;
use crate::cli::progress::Progress;
use crate::cli::{Outcome, Status, is_closed_pipe, terminal};
use crate::definitions::Severity;
use crate::report::{Format, Style, Summary, Writer};
use crate::validate::{Engine, Options, Setup, Wanted};
use crate::wording::{self, quote};

pub fn run(flags: &Validate) -> Outcome {
    let config = Config::find(&flags.definitions)?;
    let options =
        Options { best_practice: flags.best_practice.unwrap_or(config.settings.best_practice) };
    let engine = config::start(&Setup {
        profiles: flags.profiles.clone(),
        options,
        ..config.setup(&flags.definitions)
    })?;
    let assigned =
        if flags.profiles.is_empty() { assigned_profiles(&config, &engine)? } else { Vec::new() };
    let mut discovery = discover::discover(&flags.paths, &config);
    let out = open_output(flags, &mut discovery.files)?;

    let is_terminal = flags.output.is_none() && io::stdout().is_terminal();
    let style = Style {
        shows_repeats: flags.show_repeats,
        hides_summary: flags.quiet,
        denies_warnings: flags.deny_warnings.unwrap_or(config.settings.deny_warnings),
        ..terminal::style(flags.color, is_terminal)
    };
    let total_bytes = || {
        Some(
            discovery
                .files
                .iter()
                .filter_map(|file| file.path.metadata().ok())
                .map(|it| it.len())
                .sum(),
        )
    };
    let progress = if flags.quiet { Progress::none() } else { Progress::new(total_bytes) };
    let renderer = flags.format.renderer(style);
    let run = Run {
        engine: &engine,
        reader: Reader {
            config: &config,
            assigned,
            skips_non_fhir: flags.skip_non_fhir,
            progress: &progress,
        },
        policy: Policy::new(&config, &flags.ignores),
        renderer: &*renderer,
        least_shown: match (flags.quiet, style.denies_warnings) {
            (true, true) => Severity::Warning,
            (true, false) => Severity::Error,
            (false, _) => Severity::Info,
        },
        threads: threads(flags, &discovery.files),
    };
    let mut sink = Sink {
        writer: Writer::new(&*renderer, out),
        summary: Summary::default(),
        has_failures: false,
        is_terminal,
        progress: &progress,
    };
    let mut first = Batch { failures: discovery.failures, ..Batch::default() };
    first.summary.skipped = discovery.excluded;
    let written = sink.take(first).and_then(|()| {
        match flags.check_references.unwrap_or(config.settings.check_references) {
            true => run.together(&discovery.files, &mut sink),
            false => run.one_by_one(&discovery.files, &mut sink),
        }
    });
    progress.clear();
    let Sink { writer, summary, has_failures, .. } = sink;
    let is_faulty = summary.errors > 0 || style.denies_warnings && summary.warnings > 0;
    match written {
        Err(error) if is_faulty && is_closed_pipe(&error) => return Ok(Status::Faulty),
        written => written?,
    }

    // A hook may be given only files that are skipped, and that is no fault.
    let may_be_empty = summary.skipped > 0 && (flags.skip_non_fhir || discovery.excluded > 0);
    if summary.resources == 0 && !may_be_empty {
        return if has_failures {
            Ok(Status::CouldNotRun)
        } else {
            Err(nothing_to_validate(&summary).into())
        };
    }
    match writer.finish(&summary).and_then(|()| show_statistics(flags, &summary)) {
        Err(error) if !is_closed_pipe(&error) => {
            return Err(format!("cannot write the report: {error}").into());
        }
        _ => run
            .policy
            .unused()
            .filter(|_| flags.report_unused_ignores)
            .for_each(|message| terminal::say("warning", &message)),
    }
    if let Some(unused) = engine
        .profiles
        .iter()
        .find(|profile| !profile.was_applied() && summary.resources > 0 && summary.errors == 0)
    {
        return Err(format!(
            "the profile {} applied to nothing: no resource is {}",
            quote(&unused.text),
            wording::a(&unused.type_name)
        )
        .into());
    }
    Ok(if has_failures {
        Status::CouldNotRun
    } else if is_faulty {
        Status::Faulty
    } else {
        Status::Clean
    })
}

fn assigned_profiles<'c>(
    config: &'c Config,
    engine: &Engine,
) -> Outcome<Vec<(&'c Globs, Arc<Wanted>)>> {
    let assignments = config.settings.profiles.iter().map(|it| {
        let wanted = Wanted::find(&engine.catalogue, engine.pinned, it.profile.get_ref());
        Ok((
            &it.files,
            Arc::new(
                wanted
                    .map_err(|error| config.locate(it.profile.span().start, &error.to_string()))?,
            ),
        ))
    });
    assignments.collect()
}

/// The report is never validated, and never replaces what is.
fn open_output(
    flags: &Validate,
    files: &mut Vec<Found>,
) -> Outcome<BufWriter<Box<dyn Write + Send>>> {
    const BUFFER_BYTES: usize = 64 << 10;
    let Some(path) = flags.output.as_ref().filter(|path| path.as_os_str() != "-") else {
        return Ok(BufWriter::with_capacity(BUFFER_BYTES, Box::new(io::stdout())));
    };
    let target = config::normalise(path);
    if files
        .extract_if(.., |file| config::normalise(&file.path) == target)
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
    let most = if files.iter().any(|file| jobs::is_stream(&file.path)) {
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

/// Beside a format for programs, the counts go to standard error.
fn show_statistics(flags: &Validate, summary: &Summary) -> io::Result<()> {
    match (flags.statistics, flags.format) {
        (false, _) => {}
        (true, Format::Pretty | Format::Short) => terminal::print(&summary.statistics())?,
        (true, _) => terminal::print_aside(&summary.statistics()),
    }
    Ok(())
}

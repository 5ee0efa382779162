//! `upgrade`: carries files to a later release. `convert` does its work here too.

mod destination;
mod totals;

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use clap::{Args, ColorChoice, ValueHint};

pub use self::destination::Destination;
use self::totals::Totals;
use crate::cli::definitions::Definitions;
use crate::cli::{Outcome, Status, terminal};
use crate::diagnostic::Report;
use crate::edit::upgrade::{Converter, Goal, Mode, Put, Verdict};
use crate::project::TextFile;
use crate::report::{Format, Style, Summary, Writer};
use crate::run::{self, File, Run};

#[derive(Debug, Args)]
pub struct Upgrade {
    /// Files (JSON, XML or NDJSON) or folders
    #[arg(required = true, value_name = "PATH", value_hint = ValueHint::AnyPath)]
    pub paths: Vec<PathBuf>,
    /// The release to carry them to, such as 6.0.0-ballot5
    #[arg(long, value_name = "VERSION")]
    pub to: String,
    /// Print the changes as a unified diff, and write nothing
    #[arg(long)]
    pub diff: bool,
    /// Also change a file that will then have new errors, to mend it by hand
    #[arg(long)]
    pub allow_errors: bool,
    /// How to write the findings
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
    #[command(flatten)]
    pub definitions: Definitions,
}

/// One file's conversion, not yet written.
pub struct Converted<'f> {
    file: &'f File,
    old: TextFile,
    /// `None` if it is not FHIR.
    verdict: Option<Verdict>,
    reports: Vec<Report>,
    /// Its entries, if a transaction is being made.
    puts: Result<Vec<Put>, String>,
}

/// The part of the work that is done on any thread.
struct Worker<'w> {
    run: &'w Run,
    converter: Converter<'w>,
    command: &'static str,
    changes_the_files: bool,
    makes_transaction: bool,
}

impl Upgrade {
    pub fn destination(&self) -> Destination {
        if self.diff { Destination::Diff } else { Destination::InPlace }
    }
}

pub fn run(flags: &Upgrade) -> Outcome {
    carry(flags, Mode::Upgrade, flags.destination())
}

pub fn carry(flags: &Upgrade, mode: Mode, mut destination: Destination) -> Outcome {
    let mut totals = Totals::new(mode);
    let command = totals.command();
    if flags.format == Format::Html {
        return Err(
            format!("{command} writes no page; validate with --format html afterwards").into()
        );
    }
    let run = flags.definitions.run()?;
    let is_source_stated = flags.definitions.fhir_version.is_some();
    let goal =
        Goal { release: &flags.to, mode, allows_errors: flags.allow_errors, is_source_stated };
    let mut worker = Worker {
        run: &run,
        converter: Converter::new(run.engine(), goal)?,
        command,
        changes_the_files: destination.changes_the_files(),
        makes_transaction: matches!(destination, Destination::Transaction(..)),
    };
    let found = run.discover(&flags.paths);
    let files = destination.choose_sources(run::each_file_once(&found.files));
    let threads = run::thread_count(None, &found.files);
    if mode == Mode::Convert {
        worker.find_basics(&files, threads);
    }

    let (out, style) = findings_output(&destination);
    let renderer = flags.format.renderer(Style { hides_summary: true, ..style });
    let mut writer = Writer::new(&*renderer, out);
    let mut summary = Summary::default();
    summary.failures.clone_from(&found.failures);
    let deliver = |converted: Result<Converted, String>| -> io::Result<()> {
        let delivered = converted.and_then(|it| totals.deliver(it, &mut destination));
        let reports = delivered.unwrap_or_else(|failure| {
            summary.failures.push(failure);
            Vec::new()
        });
        for mut report in reports {
            summary.count(&report);
            if flags.format.needs_distinct_findings() {
                summary.count_distinct(&report);
            }
            if flags.format == Format::Pretty {
                totals.hide_repeats(&mut report);
            }
            let part = renderer.render(&report);
            if !part.is_empty() {
                writer.write(part)?;
            }
        }
        Ok(())
    };
    run::for_each_in_order(threads, files.into_iter(), |file| worker.convert(file), deliver)?;
    writer.finish(&summary)?;
    for failure in &summary.failures {
        terminal::say("error", failure);
    }
    if totals.is_empty() && summary.failures.is_empty() && found.excluded.is_empty() {
        return Err(format!("nothing to {command}: no FHIR resource was found").into());
    }
    let is_in_place = matches!(destination, Destination::InPlace);
    destination.finish()?;
    totals.announce(&worker.converter.target().version, flags.diff, is_in_place);
    Ok(if !summary.failures.is_empty() {
        Status::CouldNotRun
    } else if summary.errors > 0 || flags.diff && totals.converted > 0 {
        Status::Faulty
    } else {
        Status::Clean
    })
}

impl Worker<'_> {
    /// Looks ahead for the resources that must become a Basic, so that references from other files
    /// can follow them.
    fn find_basics(&mut self, files: &[&File], threads: usize) {
        if files.len() == 1 && !files[0].is_stream() {
            return;
        }
        let in_file = |file: &File| {
            let mut names = Vec::new();
            // A file that cannot be read is reported when its turn comes.
            if !file.is_pipe()
                && let Ok(old) = self.load(file)
            {
                self.run.edit(file, &old.text, |input| {
                    names.extend(
                        run::catch_panic(|| self.converter.basics_in(input)).into_iter().flatten(),
                    );
                    None
                });
            }
            names
        };
        let mut names = Vec::new();
        let Ok(()) = run::for_each_in_order(threads, files.iter().copied(), in_file, |found| {
            names.extend(found);
            Ok::<(), std::convert::Infallible>(())
        });
        self.converter.expect_basics(names);
    }

    fn load(&self, file: &File) -> Result<TextFile, String> {
        let (name, command) = (file.name(), self.command);
        if self.changes_the_files && file.is_pipe() {
            return Err(format!("cannot {command} {name}: only a file can be changed in place"));
        }
        let text = file.load_text().map_err(|error| format!("cannot read {name}: {error}"))?;
        text.map_err(|reason| format!("cannot {command} {name}: {reason}"))
    }

    fn convert<'f>(&self, file: &'f File) -> Result<Converted<'f>, String> {
        let old = self.load(file)?;
        let (verdict, reports) = self.run.convert(&self.converter, file, &old.text);
        let puts = match &verdict {
            Some(Verdict::Converted(new)) if self.makes_transaction => self.puts_in(file, new),
            Some(Verdict::UpToDate) if self.makes_transaction => self.puts_in(file, &old.text),
            _ => Ok(Vec::new()),
        };
        Ok(Converted { file, old, verdict, reports, puts })
    }

    fn puts_in(&self, file: &File, text: &str) -> Result<Vec<Put>, String> {
        let mut puts = Vec::new();
        self.run.edit(file, text, |input| {
            let parsed = self.converter.in_target(input).parse();
            puts.extend(self.run.engine().tree(&parsed).ok().map(|tree| Put::all_in(tree.root())));
            None
        });
        Ok(puts.into_iter().collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect())
    }
}

/// Beside a diff or a Bundle, the findings go to standard error.
fn findings_output(destination: &Destination) -> (Box<dyn Write + Send>, Style) {
    if destination.takes_standard_output() {
        (Box::new(io::stderr()), terminal::aside_style())
    } else {
        (Box::new(io::stdout()), terminal::style(ColorChoice::Auto, io::stdout().is_terminal()))
    }
}

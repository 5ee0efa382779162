//! `upgrade`: carries files to a later release.

mod job;
mod totals;

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use clap::{Args, ColorChoice, ValueHint};

use self::job::{Draft, Job};
use self::totals::Totals;
use crate::cli::definitions::Definitions;
use crate::cli::{Outcome, Status, read, rewrite, terminal};
use crate::diagnostic::Report;
use crate::edit::upgrade::{Upgrader, Verdict};
use crate::project;
use crate::report::{Format, Style, Summary, Writer, text};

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
    /// Also upgrade a file that will then have new errors, to mend it by hand
    #[arg(long)]
    pub allow_errors: bool,
    /// How to write the findings
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
    #[command(flatten)]
    pub definitions: Definitions,
}

pub fn run(flags: &Upgrade) -> Outcome {
    if flags.format == Format::Html {
        return Err("upgrade writes no page; validate with --format html afterwards".into());
    }
    let mut project = flags.definitions.open()?;
    // Each file is validated twice, so the release that it starts in goes with the file.
    let pinned = project.engine.pinned.take();
    let upgrader = Upgrader::new(&project.engine, &flags.to, flags.allow_errors)?;
    let version = &upgrader.target().version;
    // A configuration may name the new release already, while the files are still in the old one.
    let is_source = |&release: &usize| {
        flags.definitions.fhir_version.is_some()
            || project.engine.catalogue.releases()[release].version != *version
    };
    let discovery = project::discover(&flags.paths, &project);
    let (out, style) = findings_output(flags);
    let renderer = flags.format.renderer(Style { hides_summary: true, ..style });
    let (mut writer, mut totals) = (Writer::new(&*renderer, out), Totals::default());
    let mut summary = Summary::default();
    summary.failures = discovery.failures;

    for found in project::each_file_once(&discovery.files) {
        let mut placement = project.placement(&found.path);
        placement.release = pinned.or(placement.release).filter(is_source);
        let job = Job { upgrader: &upgrader, found, placement };
        let reports = carry_out(&job, flags, &mut totals).unwrap_or_else(|failure| {
            summary.failures.push(failure.to_string());
            Vec::new()
        });
        for mut report in reports {
            summary.count(&report);
            if flags.format == Format::Pretty {
                totals.hide_repeated_infos(&mut report);
            }
            let part = renderer.render(&report);
            if !part.is_empty() {
                writer.write(part)?;
            }
        }
    }
    writer.finish(&summary)?;
    summary.failures.iter().for_each(|failure| terminal::say("error", failure));
    if totals.is_empty() && summary.failures.is_empty() && discovery.excluded.is_empty() {
        return Err("nothing to upgrade: no FHIR resource was found".into());
    }
    totals.announce(version, flags.diff);
    Ok(if !summary.failures.is_empty() {
        Status::CouldNotRun
    } else if summary.errors > 0 || flags.diff && totals.upgraded > 0 {
        Status::Faulty
    } else {
        Status::Clean
    })
}

/// Writes the upgraded file or prints its diff, and gives the findings.
fn carry_out(job: &Job, flags: &Upgrade, totals: &mut Totals) -> Outcome<Vec<Report>> {
    let Draft { file, verdict, reports } = job.draft()?;
    let (path, name) = (&job.found.path, read::name(&job.found.path));
    match verdict {
        Some(Verdict::Upgraded(new)) => {
            if flags.diff {
                terminal::print(&rewrite::diff(path, &file, &new, io::stdout().is_terminal()))?;
            } else {
                rewrite::write(path, &file, &new)?;
                terminal::print_aside(&format!("Upgraded {}\n", text::plain(&name)));
            }
            totals.upgraded += 1;
        }
        Some(Verdict::UpToDate) => totals.up_to_date += 1,
        Some(Verdict::NeedsPerson) => totals.left.push(name),
        None => {}
    }
    Ok(reports)
}

/// Beside a diff, the findings go to standard error.
fn findings_output(flags: &Upgrade) -> (Box<dyn Write>, Style) {
    if flags.diff {
        (Box::new(io::stderr()), terminal::aside_style())
    } else {
        (Box::new(io::stdout()), terminal::style(ColorChoice::Auto, io::stdout().is_terminal()))
    }
}

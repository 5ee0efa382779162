//! `upgrade`: carries files to a later release.

use std::fmt;
use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use clap::{Args, ColorChoice, ValueHint};

use crate::cli::definitions::Definitions;
use crate::cli::{Outcome, Status, read, rewrite, terminal};
use crate::diagnostic::Report;
use crate::edit::edit_lines;
use crate::edit::upgrade::{Upgrader, Verdict};
use crate::engine::{Input, Placement, Standing};
use crate::project::{self, Found, Layout, TextFile};
use crate::report::{Format, Style, Summary, Writer, text};
use crate::wording::count;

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
    let mut project = flags.definitions.open()?;
    // Each file is validated twice, so the release that it starts in goes with the file.
    let stated = project.engine.pinned.take();
    let upgrader = Upgrader::new(&project.engine, &flags.to, flags.allow_errors)?;
    let discovery = project::discover(&flags.paths, &project);
    let (out, style) = findings_output(flags);
    let renderer = flags.format.renderer(Style { hides_summary: true, ..style });
    let (mut writer, mut summary) = (Writer::new(&*renderer, out), Summary::default());
    let (mut failures, mut totals) = (discovery.failures, Totals::default());

    for found in &discovery.files {
        let mut placement = project.placement(&found.path);
        placement.release = stated.or(placement.release);
        let job = Job { upgrader: &upgrader, found, placement, reports: Vec::new() };
        match job.run(flags, &mut totals) {
            Ok(reports) => {
                for report in &reports {
                    summary.count(report);
                    let part = renderer.render(report);
                    if !part.is_empty() {
                        writer.write(part)?;
                    }
                }
            }
            Err(failure) => failures.push(failure.to_string()),
        }
    }
    summary.failures.clone_from(&failures);
    writer.finish(&summary)?;
    failures.iter().for_each(|failure| terminal::say("error", failure));
    if totals.is_empty() && failures.is_empty() && discovery.excluded.is_empty() {
        return Err("nothing to upgrade: no FHIR resource was found".into());
    }
    let verb = if flags.diff { "Would upgrade" } else { "Upgraded" };
    let (files, version) = (count(totals.upgraded, "file"), &upgrader.target().version);
    terminal::print_aside(&format!("{verb} {files} to FHIR {version}{totals}\n"));
    if totals.upgraded > 0 && !flags.diff {
        // Many files fit several releases, and a tie goes to the oldest.
        let advice = format!(
            "validate with --fhir-version {version} from now on, or set fhir-version in ebm-validate.toml"
        );
        terminal::say("note", &advice);
    }
    Ok(if !failures.is_empty() {
        Status::CouldNotRun
    } else if summary.errors > 0 || flags.diff && totals.upgraded > 0 {
        Status::Faulty
    } else {
        Status::Clean
    })
}

/// Beside a diff, the findings go to standard error.
fn findings_output(flags: &Upgrade) -> (Box<dyn Write>, Style) {
    if flags.diff {
        (Box::new(io::stderr()), terminal::aside_style())
    } else {
        (Box::new(io::stdout()), terminal::style(ColorChoice::Auto, io::stdout().is_terminal()))
    }
}

/// The upgrade of one file.
struct Job<'a> {
    upgrader: &'a Upgrader<'a>,
    found: &'a Found,
    placement: Placement,
    reports: Vec<Report>,
}

impl Job<'_> {
    fn run(mut self, flags: &Upgrade, totals: &mut Totals) -> Outcome<Vec<Report>> {
        let (path, name) = (&self.found.path, read::name(&self.found.path));
        if read::is_stdin(path) || read::is_pipe(path) {
            return Err(
                format!("cannot upgrade {name}: only a file can be changed in place").into()
            );
        }
        let file = TextFile::read(path)
            .map_err(|error| format!("cannot read {name}: {error}"))?
            .ok_or_else(|| {
                format!("cannot upgrade {name}: it is an archive, too large, or not UTF-8 text")
            })?;
        let has_lines = match project::layout(path) {
            Some(layout) => layout == Layout::Lines,
            None => read::is_ndjson(&file.text),
        };
        let verdict =
            if has_lines { self.lines(&file.text) } else { self.resource(&file.text, None) };
        match verdict {
            Some(Verdict::Upgraded(text)) => {
                if flags.diff {
                    terminal::print(&rewrite::diff(
                        path,
                        &file,
                        &text,
                        io::stdout().is_terminal(),
                    ))?;
                } else {
                    rewrite::write(path, &file, &text)?;
                    terminal::print_aside(&format!("Upgraded {}\n", text::plain(&name)));
                }
                totals.upgraded += 1;
            }
            Some(Verdict::UpToDate) => totals.up_to_date += 1,
            Some(Verdict::NeedsPerson) => totals.left += 1,
            None => {}
        }
        Ok(self.reports)
    }

    /// `None` if it is not FHIR.
    fn resource(&mut self, text: &str, line: Option<usize>) -> Option<Verdict> {
        let outcome = self.upgrader.upgrade(Input {
            stream_line: line,
            standing: Standing { must_fit_profiles: false, must_be_fhir: self.found.is_named },
            placement: self.placement.clone(),
            ..Input::named(read::name(&self.found.path), text.into())
        })?;
        if line.is_none() || !outcome.report.issues.is_empty() {
            self.reports.push(outcome.report);
        }
        Some(outcome.verdict)
    }

    /// All lines are upgraded or none is, so that no file mixes two releases.
    fn lines(&mut self, text: &str) -> Option<Verdict> {
        let (mut has_resource, mut needs_person) = (false, false);
        let edited = edit_lines(text, |number, line| {
            let verdict = self.resource(line, Some(number))?;
            has_resource = true;
            needs_person |= matches!(verdict, Verdict::NeedsPerson);
            if let Verdict::Upgraded(line) = verdict { Some(line) } else { None }
        });
        if needs_person {
            self.reports.retain(|report| !report.is_valid());
            return Some(Verdict::NeedsPerson);
        }
        has_resource.then(|| edited.map_or(Verdict::UpToDate, Verdict::Upgraded))
    }
}

/// How many files came to each end.
#[derive(Default)]
struct Totals {
    upgraded: usize,
    up_to_date: usize,
    left: usize,
}

impl Totals {
    fn is_empty(&self) -> bool {
        self.upgraded + self.up_to_date + self.left == 0
    }
}

/// The rest of the sentence that counts the upgraded files.
impl fmt::Display for Totals {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        if self.up_to_date > 0 {
            write!(formatter, "; {} needed no change", self.up_to_date)?;
        }
        if self.left > 0 {
            write!(formatter, "; {} left for a person", self.left)?;
        }
        Ok(())
    }
}

//! The flags of the main job.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::{Args, ColorChoice, ValueEnum, ValueHint};

use super::destination::{Destination, make_room};
use crate::cli::checks::Checks;
use crate::cli::{Outcome, terminal};
use crate::diagnostic::Applicability;
use crate::project::{Baseline, BaselineFile, Overrides, normalise};
use crate::report::Format;
use crate::run::{Files, Run, thread_count};
use crate::stream::Layout;
use crate::wording::list;

#[derive(Debug, Args)]
pub struct Validate {
    /// Files (JSON, XML or NDJSON, also .gz), folders, archives (.zip, .tgz), or - for standard input
    #[arg(required = true, value_name = "PATH", value_hint = ValueHint::AnyPath)]
    pub paths: Vec<PathBuf>,
    /// What standard input holds, or a file whose name does not say [default: told by its content]
    #[arg(long, value_enum, value_name = "FORM")]
    pub input_format: Option<InputFormat>,
    #[command(flatten)]
    pub checks: Checks,

    /// Exit with 1 if there are warnings
    #[arg(long, help_heading = "Checks", value_name = "BOOL", hide_possible_values = true)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    pub deny_warnings: Option<bool>,
    /// Pass a resource only if it has an error of this rule, or with * any error
    #[arg(long = "expect", help_heading = "Checks", value_name = "RULE", value_delimiter = ',')]
    pub expected: Vec<String>,
    /// Warn of each ignore that matched nothing
    #[arg(long, help_heading = "Checks")]
    pub report_unused_ignores: bool,
    /// Pass over named files that are well-formed but not FHIR, as is done in folders
    #[arg(long, help_heading = "Checks")]
    pub skip_non_fhir: bool,
    /// How many resources to validate at once [default: one for each core]
    #[arg(long, short, help_heading = "Checks", value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    /// Keep running, and report again whenever a file, the configuration or a guide changes
    #[arg(long, short, help_heading = "Checks", conflicts_with_all = ["fix", "diff", "write_baseline"])]
    pub watch: bool,

    /// Make the safe fixes, and report what is left
    #[arg(long, help_heading = "Fixes")]
    pub fix: bool,
    /// Print the fixes as a unified diff, and write nothing
    #[arg(long, help_heading = "Fixes", conflicts_with_all = ["output", "reports", "write_baseline"])]
    pub diff: bool,
    /// With --fix or --diff, also make the fixes that guess what was meant
    #[arg(long, help_heading = "Fixes")]
    pub unsafe_fixes: bool,

    /// Report only the findings that this baseline does not have
    #[arg(long, help_heading = "Baseline", value_name = "FILE")]
    pub baseline: Option<PathBuf>,
    /// Record the findings in this baseline, instead of reporting them
    #[arg(long, help_heading = "Baseline", value_name = "FILE", conflicts_with = "selected")]
    pub write_baseline: Option<PathBuf>,
    /// Leave the configuration's baseline aside
    #[arg(long, help_heading = "Baseline", conflicts_with = "baseline")]
    pub no_baseline: bool,
    /// Exit with 1 if the baseline has entries that are no longer needed
    #[arg(long, help_heading = "Baseline", conflicts_with_all = ["no_baseline", "write_baseline"])]
    pub deny_stale: bool,

    /// The form of the report [default: pretty]
    #[arg(long = "format", value_enum, help_heading = "Output", value_name = "FORMAT")]
    pub formats: Vec<Format>,
    /// Write the report to this file
    #[arg(long, help_heading = "Output", value_name = "FILE")]
    pub output: Vec<PathBuf>,
    /// Write one more report, in this format, to this file
    #[arg(long = "report", help_heading = "Output", value_name = "FORMAT=FILE", value_parser = format_and_file)]
    pub reports: Vec<(Format, PathBuf)>,
    /// Show each distinct finding once, with its count and its first place
    #[arg(long, help_heading = "Output")]
    pub summary: bool,
    /// Show only what makes the run fail
    #[arg(long, short, help_heading = "Output")]
    pub quiet: bool,
    /// Count the findings of each rule, and the resources of each profile
    #[arg(long, help_heading = "Output")]
    pub statistics: bool,
    /// List every repeat of a mistake, instead of a few and their count
    #[arg(long, help_heading = "Output")]
    pub show_repeats: bool,
    /// Name each file that is skipped, and say why
    #[arg(long, help_heading = "Output")]
    pub show_skipped: bool,
    /// When to use colour
    #[arg(long, value_enum, default_value_t, help_heading = "Output", value_name = "WHEN")]
    pub color: ColorChoice,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum InputFormat {
    /// One resource, in JSON or XML
    #[value(alias = "json", alias = "xml")]
    Resource,
    /// One JSON resource on each line, each answered as it comes
    #[value(alias = "jsonl")]
    Ndjson,
}

impl From<InputFormat> for Layout {
    fn from(format: InputFormat) -> Self {
        match format {
            InputFormat::Resource => Self::OneResource,
            InputFormat::Ndjson => Self::Lines,
        }
    }
}

fn format_and_file(text: &str) -> Result<(Format, PathBuf), String> {
    let (name, file) = text.split_once('=').unwrap_or((text, ""));
    if file.is_empty() || file == "-" {
        return Err("name a format and a file, as in sarif=report.sarif".to_owned());
    }
    let format = Format::from_str(name, true).map_err(|_| {
        let known = Format::value_variants().iter().filter_map(Format::to_possible_value);
        format!("the formats are {}", list(known.map(|it| it.get_name().to_owned()), "and"))
    })?;
    Ok((format, file.into()))
}

impl Validate {
    /// Rejects flags that contradict each other, and warns of those that are overridden.
    pub fn check(&self) -> Outcome<()> {
        const WAY_OUT: &str = "for several reports, write --report FORMAT=FILE";
        if self.formats.windows(2).any(|pair| pair[0] != pair[1]) {
            terminal::say("warning", &format!("only the last --format is used; {WAY_OUT}"));
        }
        if self.output.windows(2).any(|pair| pair[0] != pair[1]) {
            terminal::say("warning", &format!("only the last --output is used; {WAY_OUT}"));
        }
        if self.summary
            && !matches!(self.formats.last(), None | Some(Format::Pretty | Format::Short))
        {
            return Err(format!("--summary is a format of its own; {WAY_OUT}").into());
        }
        if self.watch && self.reads_stdin() {
            return Err("--watch needs files or folders, and cannot read standard input".into());
        }
        if self.expected.iter().any(|rule| rule.trim().is_empty()) {
            return Err("--expect needs a rule, an invariant's key, or * for any error".into());
        }
        let mut taken: Vec<PathBuf> = self.write_baseline.iter().map(|it| normalise(it)).collect();
        for (flag, path) in self.report_files() {
            if taken.contains(&normalise(path)) {
                return Err(format!(
                    "{flag} names {}, which this run writes already",
                    path.display()
                )
                .into());
            }
            taken.push(normalise(path));
        }
        Ok(())
    }

    pub fn open(&self) -> Outcome<Run> {
        let baseline = match &self.baseline {
            _ if self.no_baseline || self.write_baseline.is_some() => BaselineFile::None,
            Some(path) => BaselineFile::Named(path.clone()),
            None => BaselineFile::AsConfigured,
        };
        let mut overrides =
            Overrides { baseline, deny_warnings: self.deny_warnings, ..self.checks.overrides() };
        for rule in &self.expected {
            overrides.setup.policy.expect(rule.clone(), "--expect".to_owned());
        }
        let mut run = self.checks.open(overrides)?;
        if let Some(path) = &self.write_baseline {
            run.project.baseline = Some(baseline_to_record_in(path)?);
        }
        if self.deny_stale && run.project.baseline.is_none() {
            terminal::say("warning", "--deny-stale does nothing, since there is no baseline");
        }
        Ok(run)
    }

    /// The files to validate, which no report is among or would overwrite.
    pub fn discover(&self, run: &Run) -> Outcome<Files> {
        let mut files = run.discover(&self.paths);
        if self.skip_non_fhir {
            files.skip_non_fhir();
        }
        if let Some(format) = self.input_format {
            files.assume_layout(format.into());
        }
        for (flag, path) in self.report_files() {
            let mut settings = run.project.sources();
            settings.extend(self.checks.profiles.iter().map(PathBuf::from));
            settings.extend(self.write_baseline.clone());
            make_room(flag, path, &mut files.files, &settings, run.engine())?;
        }
        Ok(files)
    }

    pub fn threads(&self, files: &Files) -> usize {
        // With one thread, the log is in the order of the files.
        let for_log = self.checks.definitions.verbose.then_some(NonZeroUsize::MIN);
        thread_count(self.jobs.or(for_log), &files.files)
    }

    pub fn applicability(&self) -> Applicability {
        if self.unsafe_fixes { Applicability::Unsafe } else { Applicability::Safe }
    }

    pub fn format(&self) -> Format {
        if self.summary {
            Format::Summary
        } else {
            self.formats.last().copied().unwrap_or_default()
        }
    }

    pub fn destination(&self) -> Destination<'_> {
        match self.output.last() {
            Some(path) if path.as_os_str() != "-" => Destination::File(path),
            _ if self.fix && self.reads_stdin() => Destination::Stderr,
            _ => Destination::Stdout,
        }
    }

    /// The main report, and then those of `--report`.
    pub fn outputs(&self) -> Vec<(Format, Destination<'_>)> {
        let others = self.reports.iter().map(|(format, path)| (*format, Destination::File(path)));
        std::iter::once((self.format(), self.destination())).chain(others).collect()
    }

    /// Whether a program writes lines to standard input, and may wait for the answer to each.
    pub fn is_fed_lines(&self) -> bool {
        self.reads_stdin() && self.input_format == Some(InputFormat::Ndjson)
    }

    fn reads_stdin(&self) -> bool {
        self.paths.iter().any(|path| path.as_os_str() == "-")
    }

    /// Each with the flag that names it.
    pub fn report_files(&self) -> Vec<(&'static str, &Path)> {
        let mut files: Vec<_> =
            self.reports.iter().map(|(_, path)| ("--report", path.as_path())).collect();
        if let Destination::File(path) = self.destination() {
            files.insert(0, ("--output", path));
        }
        files
    }
}

/// It keeps its entries on the files that the run leaves out. A file that is no baseline is never
/// replaced.
fn baseline_to_record_in(path: &Path) -> Outcome<Baseline> {
    if !path.metadata().is_ok_and(|metadata| metadata.len() > 0) {
        return Ok(Baseline::empty(path));
    }
    Baseline::read(path)
        .map_err(|error| format!("--write-baseline would overwrite another file: {error}").into())
}

//! The flags of the main job.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Args, ColorChoice, ValueEnum, ValueHint};

use super::output::Destination;
use crate::cli::definitions::Definitions;
use crate::cli::read;
use crate::diagnostic::Applicability;
use crate::engine::Ignore;
use crate::project::{BaselineFile, Overrides, Severities};
use crate::report::Format;
use crate::stream::Layout;

#[derive(Debug, Args)]
pub struct Validate {
    /// Files (JSON, XML or NDJSON, also .gz), folders, archives (.zip, .tgz), or - for standard input
    #[arg(required = true, value_name = "PATH", value_hint = ValueHint::AnyPath)]
    pub paths: Vec<PathBuf>,
    /// Validate against this profile too: an id, a name, a canonical URL or a file
    #[arg(long = "profile", value_name = "PROFILE")]
    pub profiles: Vec<String>,
    /// What standard input holds, or a file whose name does not say [default: told by its content]
    #[arg(long, value_enum, value_name = "FORM")]
    pub input_format: Option<InputFormat>,
    #[command(flatten)]
    pub definitions: Definitions,

    /// Resolve references across the files, and check their targets
    #[arg(long, help_heading = "Checks", value_name = "BOOL", hide_possible_values = true)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    pub check_references: Option<bool>,
    /// Also check best-practice invariants and extensible bindings
    #[arg(long, help_heading = "Checks", value_name = "BOOL", hide_possible_values = true)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    pub best_practice: Option<bool>,
    /// Exit with 1 if there are warnings
    #[arg(long, help_heading = "Checks", value_name = "BOOL", hide_possible_values = true)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    pub deny_warnings: Option<bool>,
    /// Drop the findings of this rule
    #[arg(long = "ignore", help_heading = "Checks", value_name = "RULE", value_delimiter = ',')]
    pub ignores: Vec<String>,
    /// Report only this rule
    #[arg(long = "select", help_heading = "Checks", value_name = "RULE", value_delimiter = ',')]
    pub selected: Vec<String>,
    /// Whose severities to use
    #[arg(long, value_enum, help_heading = "Checks", value_name = "WHOSE")]
    pub severities: Option<Severities>,
    /// Ask this terminology server about the codes that cannot be checked offline
    #[arg(long, help_heading = "Checks", value_name = "URL")]
    pub tx: Option<String>,
    /// Warn of each ignore that matched nothing
    #[arg(long, help_heading = "Checks")]
    pub report_unused_ignores: bool,
    /// Pass over named files that are well-formed but not FHIR, as is done in folders
    #[arg(long, help_heading = "Checks")]
    pub skip_non_fhir: bool,
    /// How many resources to validate at once [default: one for each core]
    #[arg(long, short, help_heading = "Checks", value_name = "N")]
    pub jobs: Option<NonZeroUsize>,

    /// Make the safe fixes, and report what is left
    #[arg(long, help_heading = "Fixes")]
    pub fix: bool,
    /// Print the fixes as a unified diff, and write nothing
    #[arg(long, help_heading = "Fixes", conflicts_with_all = ["output", "write_baseline"])]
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

    /// The form of the report
    #[arg(long, value_enum, default_value_t, help_heading = "Output")]
    pub format: Format,
    /// Write the report to this file
    #[arg(long, help_heading = "Output", value_name = "FILE")]
    pub output: Option<PathBuf>,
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

#[derive(Debug, Clone, Copy, ValueEnum)]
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

impl Validate {
    pub fn boldest_fix(&self) -> Applicability {
        if self.unsafe_fixes { Applicability::Unsafe } else { Applicability::Safe }
    }

    pub fn destination(&self) -> Destination<'_> {
        match self.output.as_deref().filter(|path| path.as_os_str() != "-") {
            Some(path) => Destination::File(path),
            None if self.fix && self.paths.iter().any(|it| read::is_stdin(it)) => {
                Destination::Stderr
            }
            None => Destination::Stdout,
        }
    }

    /// The files that flags may name, beside those that the project knows.
    pub fn named_files(&self) -> Vec<PathBuf> {
        self.profiles.iter().map(PathBuf::from).chain(self.write_baseline.clone()).collect()
    }

    pub fn overrides(&self) -> Overrides {
        let ignore = |rule: &String| Ignore {
            rule: Some(rule.clone()),
            if_unused: format!("--ignore {rule} matched nothing"),
            ..Ignore::default()
        };
        let baseline = match &self.baseline {
            _ if self.no_baseline || self.write_baseline.is_some() => BaselineFile::None,
            Some(path) => BaselineFile::Named(path.clone()),
            None => BaselineFile::AsConfigured,
        };
        let mut overrides = Overrides {
            baseline,
            check_references: self.check_references,
            best_practice: self.best_practice,
            deny_warnings: self.deny_warnings,
            severities: self.severities,
            ..self.definitions.overrides()
        };
        overrides.setup.profiles.clone_from(&self.profiles);
        overrides.setup.policy.ignores = self.ignores.iter().map(ignore).collect();
        overrides.setup.policy.selected.clone_from(&self.selected);
        overrides
    }
}

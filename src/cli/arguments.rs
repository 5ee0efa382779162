//! The command line.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Args, ColorChoice, CommandFactory, Parser, Subcommand, ValueEnum, ValueHint};

use super::commands::fetch::Fetch;
use crate::report::Format;

const EXAMPLES: &str = "\
Examples:
  ebm-validate trial.json --profile single-study-evidence
  ebm-validate resources/ --check-references
  ebm-validate export.ndjson.gz --format short --statistics
  ebm-validate resources/ --ig fsh-generated/resources
  ebm-validate eval 'statistic.quantity.value' trial.json
  ebm-validate explain pld-3

Exit status: 0 if there are no errors, 1 if there are, 2 if it could not run.";

/// Validate FHIR resources against the profiles of HL7's Evidence Based Medicine guide, offline
#[derive(Debug, Parser)]
#[command(
    name = "ebm-validate",
    bin_name = "ebm-validate",
    version,
    after_help = EXAMPLES,
    args_conflicts_with_subcommands = true,
    subcommand_negates_reqs = true,
    arg_required_else_help = true,
    args_override_self = true
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub validate: Validate,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Evaluate a FHIRPath expression
    Eval(Eval),
    /// List the profiles, or show what one requires
    Profiles(Profiles),
    /// Explain a rule or invariant, or list the rules
    Explain(Explain),
    /// Download a package and its dependencies into the FHIR package cache
    Fetch(Fetch),
    /// Print completions for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the man page
    Man,
    /// Write the built-in definitions from HL7's packages; see profiles/README.md
    #[command(hide = true)]
    Regenerate { archives: PathBuf, out: PathBuf },
}

/// A command that follows a flag, or one that does not exist, is parsed as a path.
pub fn reject_misplaced_command(paths: &[PathBuf]) -> Result<(), String> {
    let absent = paths.first().filter(|path| !path.exists()).and_then(|path| path.to_str());
    match absent {
        Some(word @ ("validate" | "check")) => {
            Err(format!("there is no file or command {word}; write `ebm-validate PATH...`"))
        }
        Some(word) if Arguments::command().find_subcommand(word).is_some() => {
            Err(format!("a command comes before its flags; write `ebm-validate {word} --flag ...`"))
        }
        _ => Ok(()),
    }
}

#[derive(Debug, Args)]
pub struct Validate {
    /// Files (JSON, XML or NDJSON, also .gz), folders, or - for standard input
    #[arg(required = true, value_name = "PATH", value_hint = ValueHint::AnyPath)]
    pub paths: Vec<PathBuf>,
    /// Validate against this profile too: an id, a name, a canonical URL or a file
    #[arg(long = "profile", value_name = "PROFILE")]
    pub profiles: Vec<String>,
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
    /// Warn of each ignore that matched nothing
    #[arg(long, help_heading = "Checks")]
    pub report_unused_ignores: bool,
    /// Pass over named files that are well-formed but not FHIR, as is done in folders
    #[arg(long, help_heading = "Checks")]
    pub skip_non_fhir: bool,
    /// How many resources to validate at once [default: one for each core]
    #[arg(long, short, help_heading = "Checks", value_name = "N")]
    pub jobs: Option<NonZeroUsize>,

    /// The form of the report
    #[arg(long, value_enum, default_value_t, help_heading = "Output")]
    pub format: Format,
    /// Write the report to this file
    #[arg(long, help_heading = "Output", value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Show only what makes the run fail
    #[arg(long, short, help_heading = "Output")]
    pub quiet: bool,
    /// Count the findings of each rule
    #[arg(long, help_heading = "Output")]
    pub statistics: bool,
    /// List every repeat of a mistake, instead of a few and their count
    #[arg(long, help_heading = "Output")]
    pub show_repeats: bool,
    /// When to use colour
    #[arg(long, value_enum, default_value_t, help_heading = "Output", value_name = "WHEN")]
    pub color: ColorChoice,
}

/// Where definitions come from.
#[derive(Debug, Args)]
pub struct Definitions {
    /// auto, r4, r4b, r5, r6, or a number such as 4.4.0 [default: auto]
    #[arg(long, value_name = "VERSION")]
    pub fhir_version: Option<String>,
    /// Load a package .tgz, a folder, one definition, or name#version from the package cache
    #[arg(long = "ig", value_name = "SOURCE", value_hint = ValueHint::AnyPath)]
    pub guides: Vec<PathBuf>,
    /// The FHIR package cache [default: ~/.fhir/packages]
    #[arg(long, value_name = "FOLDER")]
    pub package_cache: Option<PathBuf>,
    /// Use this configuration [default: the nearest ebm-validate.toml]
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
    /// Use no configuration file
    #[arg(long, conflicts_with = "config")]
    pub no_config: bool,
}

#[derive(Debug, Args)]
pub struct Eval {
    /// The FHIRPath expression
    #[arg(allow_hyphen_values = true)]
    pub expression: String,
    /// A resource in JSON or XML, or - for standard input
    pub file: Option<PathBuf>,
    /// Also reject what cannot be right for the resource's type
    #[arg(long)]
    pub strict: bool,
    /// The form of the result
    #[arg(long, value_enum, default_value_t)]
    pub format: EvalFormat,
    #[command(flatten)]
    pub definitions: Definitions,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum EvalFormat {
    #[default]
    Pretty,
    Json,
}

#[derive(Debug, Args)]
pub struct Profiles {
    /// An id, a name, a canonical URL or a file
    pub profile: Option<String>,
    #[command(flatten)]
    pub definitions: Definitions,
}

#[derive(Debug, Args)]
pub struct Explain {
    /// A rule's id, such as cardinality, or an invariant's key, such as pld-3
    pub rule: Option<String>,
    /// Print all rules as Markdown, which is docs/rules.md
    #[arg(long, hide = true, conflicts_with = "rule")]
    pub markdown: bool,
    #[command(flatten)]
    pub definitions: Definitions,
}

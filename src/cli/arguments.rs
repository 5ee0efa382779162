//! The command line.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::{Args, CommandFactory, FromArgMatches, Parser, Subcommand};

use super::commands::codes::Codes;
use super::commands::convert::Convert;
use super::commands::eval::Eval;
use super::commands::explain::Explain;
use super::commands::fetch::Fetch;
use super::commands::from_table::FromTable;
use super::commands::init::Init;
use super::commands::lsp::Lsp;
use super::commands::new::New;
use super::commands::profiles::Profiles;
#[cfg(feature = "server")]
use super::commands::serve::Serve;
use super::commands::to_table::ToTable;
use super::commands::upgrade::Upgrade;
use super::commands::validate::Validate;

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
    /// Write ebm-validate.toml with the release that a folder's files fit
    Init(Init),
    /// Turn a spreadsheet of studies into FHIR, and pool them if you ask
    FromTable(FromTable),
    /// Write the results in FHIR files as a spreadsheet
    ToTable(ToTable),
    /// Print the smallest resource that meets a profile, to fill in
    New(New),
    /// Carry files to a later release of FHIR
    Upgrade(Upgrade),
    /// Convert files to an earlier or a later release of FHIR, losing nothing
    Convert(Convert),
    /// Evaluate a FHIRPath expression
    Eval(Eval),
    /// List the profiles, or show what one requires
    Profiles(Profiles),
    /// Search the code systems for a code, by its words
    Codes(Codes),
    /// Explain a rule or invariant, or list the rules
    Explain(Explain),
    /// Download a package and its dependencies into the FHIR package cache
    Fetch(Fetch),
    /// Serve an editor, as a language server on standard input and output
    Lsp(Lsp),
    /// Answer FHIR's $validate over HTTP
    #[cfg(feature = "server")]
    Serve(Serve),
    /// Print completions for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the man page
    Man,
    /// Print the commands and flags as Markdown, which is docs/flags.md
    #[command(hide = true)]
    Reference,
    /// Write the built-in definitions from HL7's packages; see profiles/README.md
    #[command(hide = true)]
    Regenerate { archives: PathBuf, out: PathBuf },
}

impl Command {
    pub fn is_server(&self) -> bool {
        #[cfg(feature = "server")]
        if matches!(self, Self::Serve(_)) {
            return true;
        }
        matches!(self, Self::Lsp(_))
    }
}

/// The commands that came after the first releases, when their names could be a user's folders.
const LATER_COMMANDS: [&str; 7] =
    ["codes", "convert", "from-table", "init", "reference", "serve", "to-table"];

impl Arguments {
    /// Reads this process's arguments. A file or folder with a later command's name is validated,
    /// unless the line has arguments that only that command takes.
    pub fn read() -> Self {
        let line: Vec<OsString> = std::env::args_os().collect();
        if let Some(word) = line.get(1).and_then(|word| word.to_str())
            && LATER_COMMANDS.contains(&word)
            && Path::new(word).exists()
            && let Some(validation) = Self::as_validation(&line)
        {
            return validation;
        }
        Self::parse_from(line)
    }

    fn as_validation(line: &[OsString]) -> Option<Self> {
        let command =
            Validate::augment_args(clap::Command::new("ebm-validate").args_override_self(true));
        let validate =
            Validate::from_arg_matches(&command.try_get_matches_from(line).ok()?).ok()?;
        // Further paths may be the command's own, as in `to-table review.json`. A path that does
        // not exist is no path at all, as in `codes odds ratio`.
        let others = &validate.paths[1..];
        let takes_paths = line[1] == "to-table" || line[1] == "from-table";
        let are_the_commands =
            !others.is_empty() && (takes_paths || !others.iter().all(|it| it.exists()));
        if are_the_commands && Self::try_parse_from(line).is_ok() {
            return None;
        }
        Some(Self { command: None, validate })
    }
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

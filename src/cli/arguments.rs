//! The command line.

use std::path::PathBuf;

use clap::{CommandFactory, Parser, Subcommand};

use super::commands::convert::Convert;
use super::commands::eval::Eval;
use super::commands::explain::Explain;
use super::commands::fetch::Fetch;
use super::commands::lsp::Lsp;
use super::commands::new::New;
use super::commands::profiles::Profiles;
#[cfg(feature = "server")]
use super::commands::serve::Serve;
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
    /// Print the least resource that meets a profile, to fill in
    New(New),
    /// Carry files to a later release of FHIR
    Upgrade(Upgrade),
    /// Convert files to an earlier or a later release of FHIR, losing nothing
    Convert(Convert),
    /// Evaluate a FHIRPath expression
    Eval(Eval),
    /// List the profiles, or show what one requires
    Profiles(Profiles),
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

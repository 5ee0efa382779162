//! `init`: a first configuration, with the release that the folder's files fit.

use std::convert::Infallible;
use std::io::ErrorKind;
use std::path::PathBuf;

use clap::{Args, ValueHint};

use crate::cli::{Outcome, Status, terminal};
use crate::definitions::Release;
use crate::diagnostic::Summary;
use crate::engine::Setup;
use crate::project::{CONFIG_NAME, Overrides, write};
use crate::run::{Options, Run, thread_count};
use crate::wording::count;

/// New files are best written for the release that the guide is on today.
const RELEASE_FOR_NEW_FILES: &str = "r6-ballot5";

#[derive(Debug, Args)]
pub struct Init {
    /// The folder to look at, and to write ebm-validate.toml in
    #[arg(default_value = ".", value_hint = ValueHint::DirPath)]
    folder: PathBuf,
    /// Pin this release, whatever the files fit
    #[arg(long, value_name = "VERSION")]
    fhir_version: Option<String>,
}

pub fn run(flags: &Init) -> Outcome {
    if !flags.folder.is_dir() {
        return Err(format!("{} is no folder", flags.folder.display()).into());
    }
    let path = flags.folder.join(CONFIG_NAME);
    let name = path.strip_prefix(".").unwrap_or(&path).display();
    let exists = || format!("{name} exists already, and is left as it is");
    if path.symlink_metadata().is_ok() {
        return Err(exists().into());
    }
    let setup = Setup { fhir_version: flags.fhir_version.clone(), ..Setup::default() };
    let run = Run::open(Overrides { setup, ..Overrides::default() })?;
    let (alias, reason) = match run.engine().pinned {
        Some(_) => (run.engine().default_release().alias.clone(), "as you asked".to_owned()),
        None => choose_release(&summary_of_folder(&run, flags), run.engine().catalogue.releases()),
    };
    write::new_file(&path, configuration(&alias).as_bytes()).map_err(|error| {
        match error.kind() {
            ErrorKind::AlreadyExists => exists(),
            _ => format!("cannot write {name}: {error}"),
        }
    })?;
    terminal::print(&format!(
        "Wrote {name} with fhir-version = \"{alias}\", {reason}.\n{NEXT_STEPS}"
    ))?;
    Ok(Status::Clean)
}

fn summary_of_folder(run: &Run, flags: &Init) -> Summary {
    let files = run.discover(std::slice::from_ref(&flags.folder));
    for failure in &files.failures {
        terminal::say("warning", failure);
    }
    let options = Options { threads: thread_count(None, &files.files), ..Options::default() };
    let (conclusion, Ok(())) = run.validate(&files, &options, drop, Ok::<(), Infallible>);
    conclusion.summary
}

/// The release's alias, and why it is the one.
fn choose_release(summary: &Summary, releases: &[Release]) -> (String, String) {
    let all = count(summary.resources, "resource");
    if let Some((index, fitting)) = summary.best_fitting_release() {
        return (
            releases[index].alias.clone(),
            format!("which fits {fitting} of the folder's {all}"),
        );
    }
    // Which other releases would fit is not worked out for a lone resource.
    match releases.iter().find(|release| summary.releases.contains_key(&release.version)) {
        Some(release) => (release.alias.clone(), format!("which fits the folder's {all}")),
        None => (
            RELEASE_FOR_NEW_FILES.to_owned(),
            "the guide's latest release, since the folder has no FHIR resource yet".to_owned(),
        ),
    }
}

fn configuration(alias: &str) -> String {
    format!(
        "version = 1

# The release of FHIR that every file is held to. Without this, each file's is detected.
fhir-version = \"{alias}\"

# Check the references between files, and the numbers that they share.
# check-references = true

# Files and folders that are not validated.
# exclude = [\"drafts/\"]

# Hold files to a profile that they do not declare.
# [[profiles]]
# files = \"trials/*.json\"
# profile = \"single-study-evidence\"
"
    )
}

const NEXT_STEPS: &str = "
To validate before each commit, put this in .pre-commit-config.yaml:

  repos:
    - repo: local
      hooks:
        - id: ebm-validate
          name: ebm-validate
          entry: ebm-validate --skip-non-fhir
          language: system
          files: \\.(json|xml|ndjson)$

To validate in CI, install ebm-validate and add a step. In GitHub Actions:

  - run: ebm-validate . --format github
";

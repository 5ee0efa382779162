//! `profiles`: the list of them, a search in that list, or all that one requires.

mod changes;
mod list;
mod page;

use std::path::Path;

use clap::Args;

use crate::cli::definitions::Definitions;
use crate::cli::{Outcome, Status, terminal};
use crate::definitions::Release;
use crate::engine::{Engine, SetupError, Wanted};
use crate::report::text::plain;

#[derive(Debug, Args)]
pub struct Profiles {
    /// An id, a name, a canonical URL or a file to show; or words to search for
    #[arg(value_name = "PROFILE")]
    pub words: Vec<String>,
    #[command(flatten)]
    pub definitions: Definitions,
}

pub fn run(flags: &Profiles) -> Outcome {
    let words = flags.words.join(" ");
    let mut overrides = flags.definitions.overrides();
    // A file has to be loaded, and a URL is no search.
    let is_named = Path::new(&words).is_file() || words.contains([':', '/', '.', '|']);
    if is_named {
        overrides.setup.profiles.push(words.clone());
    }
    let engine = flags.definitions.run_with(overrides)?.project.engine;
    let releases: Vec<&Release> = engine.releases_in_use().map(|(_, release)| release).collect();
    if is_named && let Some(wanted) = engine.profiles.first() {
        return print(&pages(&engine, wanted));
    }
    if flags.words.is_empty() {
        print(&list::lines(&list::rows(&releases)))?;
        let editions = list::editions(&releases).into_iter().map(|line| line + "\n");
        terminal::print_aside(&editions.collect::<String>());
        return Ok(Status::Clean);
    }
    let unknown = match Wanted::find(&engine.catalogue, engine.pinned, &words) {
        Ok(wanted) => return print(&pages(&engine, &wanted)),
        Err(unknown) => unknown,
    };
    let found = list::search(list::rows(&releases), &words);
    let is_in_other_release = Wanted::find(&engine.catalogue, None, &words).is_ok();
    if found.is_empty() || is_in_other_release {
        return Err(SetupError::from(unknown).into());
    }
    print(&list::lines(&found))
}

/// A page for each edition of the profile that was asked for.
fn pages(engine: &Engine, wanted: &Wanted) -> Vec<String> {
    let pages = engine.releases_in_use().filter_map(|(index, release)| {
        Some(page::lines(release, wanted.profile(&engine.catalogue, index)?))
    });
    pages.collect::<Vec<_>>().join(&String::new())
}

fn print(lines: &[String]) -> Outcome {
    let lines = lines.iter().map(|line| plain(line.trim_end()).into_owned() + "\n");
    terminal::print(&lines.collect::<String>())?;
    Ok(Status::Clean)
}

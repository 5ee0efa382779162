//! `profiles`: the list of them, or all that one requires.

mod changes;
mod page;
mod table;

use clap::Args;

use crate::cli::definitions::{self, Definitions};
use crate::cli::{Outcome, Status, terminal};
use crate::edit::skeleton::list_profiles;
use crate::report::text::plain;

#[derive(Debug, Args)]
pub struct Profiles {
    /// An id, a name, a canonical URL or a file
    pub profile: Option<String>,
    #[command(flatten)]
    pub definitions: Definitions,
}

pub fn run(flags: &Profiles) -> Outcome {
    let mut overrides = flags.definitions.overrides();
    overrides.setup.profiles.extend(flags.profile.clone());
    let engine = definitions::open(overrides)?.engine;
    let releases = engine.catalogue.releases().iter().enumerate();
    let releases = releases.filter(|(index, _)| engine.pinned.is_none_or(|it| it == *index));
    let lines = match engine.profiles.first().filter(|_| flags.profile.is_some()) {
        None => table::lines(&list_profiles(releases.map(|(_, release)| release))),
        Some(wanted) => {
            let pages = releases.filter_map(|(index, release)| {
                Some(page::lines(release, wanted.profile(&engine.catalogue, index)?))
            });
            pages.collect::<Vec<_>>().join(&String::new())
        }
    };
    let text: String =
        lines.iter().map(|line| plain(line.trim_end()).into_owned() + "\n").collect();
    terminal::print(&text)?;
    Ok(Status::Clean)
}

//! `new`: the least resource that meets a profile.

use clap::Args;

use crate::cli::definitions::{self, Definitions};
use crate::cli::{Outcome, Status, terminal};
use crate::edit::skeleton::{preferred_edition, skeleton};

#[derive(Debug, Args)]
pub struct New {
    /// An id, a name, a canonical URL or a file; or a type, such as Evidence
    pub profile: String,
    #[command(flatten)]
    pub definitions: Definitions,
}

pub fn run(flags: &New) -> Outcome {
    let mut overrides = flags.definitions.overrides();
    overrides.setup.profiles.push(flags.profile.clone());
    let engine = definitions::open(overrides)?.engine;
    let releases = engine.catalogue.releases().iter().enumerate();
    let editions = releases
        .filter(|(index, _)| engine.pinned.is_none_or(|pinned| pinned == *index))
        .filter_map(|(index, release)| {
            Some((release, engine.profiles.first()?.profile(&engine.catalogue, index)?))
        });
    let (release, profile) = preferred_edition(editions)
        .ok_or_else(|| format!("there is no profile {}", flags.profile))?;
    let text = skeleton(&engine.catalogue, release, profile).map_err(|it| it.to_string())?;
    for fault in &profile.faults {
        let name = &profile.origin.name;
        terminal::say("warning", &format!("the profile {name} is met only in part: {fault}"));
    }
    terminal::print(&text)?;
    Ok(Status::Clean)
}

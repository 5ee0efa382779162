//! `new`: the least resource that meets some profiles.

use clap::Args;

use crate::cli::definitions::Definitions;
use crate::cli::{Outcome, Status, terminal};
use crate::edit::skeleton::Skeleton;

#[derive(Debug, Args)]
pub struct New {
    /// An id, a name, a canonical URL or a file; or a type, such as Evidence. One resource meets all
    #[arg(value_name = "PROFILE", required_unless_present = "statistic")]
    pub profiles: Vec<String>,
    /// Add the variables, an estimate and its interval: rr, or, hr, rd, md, smd, mean, median or
    /// proportion
    #[arg(long, value_name = "MEASURE")]
    pub statistic: Option<String>,
    #[command(flatten)]
    pub definitions: Definitions,
}

pub fn run(flags: &New) -> Outcome {
    let mut overrides = flags.definitions.overrides();
    overrides.setup.profiles.clone_from(&flags.profiles);
    if flags.profiles.is_empty() {
        overrides.setup.profiles.push("Evidence".to_owned());
    }
    let engine = flags.definitions.run_with(overrides)?.project.engine;
    let skeleton = Skeleton::new(&engine, &engine.profiles, flags.statistic.as_deref())
        .map_err(|error| error.to_string())?;
    for warning in &skeleton.warnings {
        terminal::say("warning", warning);
    }
    if let Some((datatype, profile)) = skeleton.datatype.as_ref().zip(flags.profiles.first()) {
        let warning = format!(
            "{datatype} is a datatype, which is only a part of a resource; to validate it by \
             itself, pass --profile {profile}"
        );
        terminal::say("warning", &warning);
    }
    terminal::print(&skeleton.text)?;
    Ok(Status::Clean)
}

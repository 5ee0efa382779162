//! Turns a request into a run.

use std::sync::{Arc, OnceLock};

use hyper::StatusCode;
use serde_json::Value;

use super::reply::{self, Reply};
use crate::definitions::Release;
use crate::diagnostic::Report;
use crate::engine::{Input, Wanted};
use crate::run::Run;
use crate::wording::quote;

const MOST_PROFILES: usize = 32;
/// What a report has in the place of a file's name.
const INPUT_NAME: &str = "request";

/// Opens the run again, with or without the checks of best practice.
type Reopen = Box<dyn Fn(bool) -> Result<Run, String> + Send + Sync>;

pub struct Validator {
    run: Run,
    reopen: Reopen,
    /// The run with the other choice on best practice. It is opened when a request first wants it.
    other_run: OnceLock<Result<Run, String>>,
}

/// What a request may choose.
#[derive(Default)]
pub struct Choices {
    /// Each is looked up among the loaded definitions, and is never taken for a file or fetched.
    pub profiles: Vec<String>,
    pub best_practice: Option<bool>,
}

impl Validator {
    pub fn new(run: Run, reopen: Reopen) -> Self {
        Self { run, reopen, other_run: OnceLock::new() }
    }

    /// The release that the server speaks itself.
    pub(super) fn release(&self) -> &Release {
        self.run.engine().default_release()
    }

    pub(super) fn knows_type(&self, name: &str) -> bool {
        let releases = self.run.engine().catalogue.releases();
        releases.iter().any(|release| release.resource(name).is_some())
    }

    /// The report, and an error for each profile that is for another type of resource.
    pub(super) fn validate(
        &self,
        resource: Vec<u8>,
        choices: &Choices,
    ) -> Result<(Report, Vec<Value>), Reply> {
        let run = self.run_for(choices)?;
        let profiles = find_profiles(run, &choices.profiles)?;
        let mut input = Input::named(INPUT_NAME, resource);
        input.placement.profiles.clone_from(&profiles);
        let report = run.validate_one(input);
        let mut errors = Vec::new();
        if let Some(resource_type) = &report.resource_type {
            for profile in profiles.iter().filter(|profile| !profile.was_applied()) {
                let (name, wanted_type) = (quote(&profile.text), &profile.type_name);
                let text = format!("the profile {name} is for {wanted_type}, not {resource_type}");
                errors.push(reply::issue("error", "invalid", &text));
            }
        }
        Ok((report, errors))
    }

    fn run_for(&self, choices: &Choices) -> Result<&Run, Reply> {
        match choices.best_practice {
            Some(wanted) if wanted != self.run.engine().options.best_practice => {
                let opened = self.other_run.get_or_init(|| (self.reopen)(wanted));
                opened.as_ref().map_err(|cause| {
                    log::error!("cannot load the definitions again: {cause}");
                    let text = "the server cannot load its definitions for that choice of checks";
                    Reply::refusal(StatusCode::INTERNAL_SERVER_ERROR, "exception", text)
                })
            }
            _ => Ok(&self.run),
        }
    }
}

fn find_profiles(run: &Run, names: &[String]) -> Result<Vec<Arc<Wanted>>, Reply> {
    if names.len() > MOST_PROFILES {
        return Err(Reply::bad_request(&format!("name at most {MOST_PROFILES} profiles")));
    }
    let engine = run.engine();
    let find = |name: &String| match Wanted::find(&engine.catalogue, engine.pinned, name) {
        Ok(profile) => Ok(Arc::new(profile)),
        Err(error) => {
            let on_one_line = error.to_string().replace("\n  help:", ";");
            Err(Reply::refusal(StatusCode::BAD_REQUEST, "not-found", &on_one_line))
        }
    };
    names.iter().map(find).collect()
}

//! What can be said only once the run has ended.

use super::flags::Validate;
use crate::cli::{Status, terminal};
use crate::engine::Engine;
use crate::project::Project;
use crate::report::Summary;
use crate::wording::{self, count, quote};

/// Why a run without a faulty file has still not shown what it was asked to.
pub fn failure(engine: &Engine, summary: &Summary, may_skip_all: bool) -> Option<String> {
    if summary.resources == 0 {
        let is_explained = !summary.failures.is_empty() || may_skip_all && summary.skipped > 0;
        return (!is_explained).then(|| nothing_to_validate(summary.skipped));
    }
    // A file with errors may be too broken to show that it is of the profile's type.
    let unused = engine.profiles.iter().find(|it| summary.errors == 0 && !it.was_applied())?;
    let (name, kind) = (quote(&unused.text), wording::a(&unused.type_name));
    Some(format!("the profile {name} applied to nothing: no resource is {kind}"))
}

fn nothing_to_validate(skipped: usize) -> String {
    match skipped {
        0 => {
            "nothing to validate: no .json, .xml or .ndjson file with content was found".to_owned()
        }
        _ => format!("nothing to validate: {} found, but no FHIR resource", count(skipped, "file")),
    }
}

/// Warns of what went unchecked and of settings that did nothing, and gives the exit status.
pub fn conclude(flags: &Validate, project: &Project, summary: &Summary) -> Status {
    for (advice, &resources) in &summary.wanting {
        let resources = count(resources, "resource");
        terminal::say("warning", &format!("{resources} could not be checked in full: {advice}"));
    }
    project.afterthoughts().iter().for_each(|thought| terminal::say("warning", thought));
    let policy = &project.engine.policy;
    let stale: Vec<_> = policy.unused_ignores().filter(|_| flags.report_unused_ignores).collect();
    stale.iter().for_each(|ignore| terminal::say("warning", &ignore.if_unused));
    let has_warnings = summary.warnings > 0 || !stale.is_empty();
    if !summary.failures.is_empty() {
        Status::CouldNotRun
    } else if summary.errors > 0 || project.deny_warnings && has_warnings {
        Status::Faulty
    } else {
        Status::Clean
    }
}

/// The status of a run that was cut short, and so has not shown that the rest is clean.
pub fn cut_short(project: &Project, summary: &Summary) -> Status {
    let is_faulty = summary.errors > 0 || project.deny_warnings && summary.warnings > 0;
    if is_faulty && summary.failures.is_empty() { Status::Faulty } else { Status::CouldNotRun }
}

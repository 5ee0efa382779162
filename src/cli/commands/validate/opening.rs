//! Opens the project as the main job's flags have it.

use super::baseline;
use super::flags::Validate;
use crate::cli::{Outcome, definitions};
use crate::diagnostic::rules;
use crate::engine::Engine;
use crate::net::{NamedBy, TerminologyServer};
use crate::project::Project;
use crate::wording::{did_you_mean, quote};

pub fn open(flags: &Validate) -> Outcome<Project> {
    let mut project = definitions::open(flags.overrides())?;
    flags.selected.iter().try_for_each(|rule| require_known(&project.engine, rule))?;
    if let Some(path) = &flags.write_baseline {
        project.baseline = Some(baseline::to_record_in(path)?);
    }
    let of_environment = || std::env::var("EBM_VALIDATE_TX").ok().filter(|it| !it.is_empty());
    let named = flags.tx.clone().or_else(of_environment).map(|url| (url, NamedBy::User));
    let configured = project.terminology_server.clone().map(|url| (url, NamedBy::Configuration));
    // `n/a` is how users of the Java validator say that they want none.
    if let Some((url, named_by)) = named.or(configured).filter(|(url, _)| url != "n/a") {
        project.engine.server = Some(Box::new(TerminologyServer::new(&url, named_by)?));
    }
    Ok(project)
}

/// A misspelt rule would select nothing, and every file would pass.
fn require_known(engine: &Engine, pattern: &str) -> Outcome<()> {
    let start = pattern.strip_suffix('*');
    let matches = |id: &str| start.map_or(id == pattern, |start| id.starts_with(start));
    let is_invariant = || {
        let releases = engine.catalogue.releases().iter();
        let mut structures =
            releases.flat_map(|it| it.structures_mentioning(start.unwrap_or(pattern)));
        structures.any(|structure| {
            let of_elements = structure.elements.iter().flat_map(|element| &element.constraints);
            of_elements.chain(&structure.context_invariants).any(|it| matches(&it.key))
        })
    };
    if rules::all().any(|rule| matches(rule.id)) || is_invariant() {
        return Ok(());
    }
    let advice = did_you_mean(pattern, rules::all().map(|rule| rule.id))
        .unwrap_or_else(|| "`ebm-validate explain` lists the rules".to_owned());
    Err(format!("--select {} names no rule or invariant; {advice}", quote(pattern)).into())
}

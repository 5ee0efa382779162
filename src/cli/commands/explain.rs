//! `explain`: what a rule or invariant means.

use std::fmt::Write;

use clap::Args;
use indexmap::{IndexMap, IndexSet};

use crate::cli::definitions::Definitions;
use crate::cli::{Outcome, Status, terminal};
use crate::definitions::{Constraint, Release};
use crate::report::text::plain;
use crate::{manual, wording};

#[derive(Debug, Args)]
pub struct Explain {
    /// A rule such as value, one of its kinds such as value/date, or an invariant's key such as pld-3
    pub rule: Option<String>,
    /// Print all rules as Markdown, which is docs/rules.md
    #[arg(long, hide = true, conflicts_with = "rule")]
    pub markdown: bool,
    /// Print the example of each kind of finding as a line of JSON, for a test to run
    #[arg(long, hide = true, conflicts_with = "rule")]
    pub examples: bool,
    #[command(flatten)]
    pub definitions: Definitions,
}

pub fn run(flags: &Explain) -> Outcome {
    let output = match flags.rule.as_deref().map(str::trim) {
        None if flags.examples => examples(),
        None if flags.markdown => manual::pages::markdown(),
        None => manual::pages::list(),
        Some(id) if let Some(page) = manual::pages::text(id) => page,
        Some(key) => {
            let engine = flags.definitions.open()?.engine;
            let all = engine.catalogue.releases();
            invariant(engine.pinned.map_or(all, |pinned| &all[pinned..=pinned]), key)?
        }
    };
    terminal::print(&output)?;
    Ok(Status::Clean)
}

fn examples() -> String {
    let mut lines = String::new();
    for kind in manual::kinds() {
        let line = serde_json::json!({
            "id": kind.id,
            "example": kind.example,
            "correction": kind.correction,
            "otherFiles": kind.other_files,
            "arguments": kind.arguments,
            "hasFix": kind.has_fix,
        });
        let _ = writeln!(lines, "{line}");
    }
    lines
}

fn indent(text: &str) -> String {
    text.lines().fold(String::new(), |indented, line| indented + "    " + &plain(line) + "\n")
}

/// One edition of an invariant, and where it is found.
struct Edition<'r> {
    constraint: &'r Constraint,
    releases: IndexSet<&'r str>,
    places: IndexSet<String>,
}

fn invariant(releases: &[Release], key: &str) -> Outcome<String> {
    let mut editions: IndexMap<_, Edition> = IndexMap::new();
    for_each_constraint(releases, key, |release, place, constraint| {
        if constraint.key == key {
            let identity = (
                constraint.severity,
                &constraint.expression,
                constraint.correction.map(|it| &it.published),
            );
            let edition = editions.entry(identity).or_insert(Edition {
                constraint,
                releases: IndexSet::new(),
                places: IndexSet::new(),
            });
            edition.releases.insert(&release.version);
            edition.places.insert(place);
        }
    });
    if editions.is_empty() {
        let mut keys: Vec<&str> =
            manual::kinds().iter().flat_map(|it| [it.rule(), it.id]).collect();
        let family = key.to_lowercase().split('-').next().unwrap_or_default().to_owned() + "-";
        for_each_constraint(releases, &family, |_, _, constraint| keys.push(&constraint.key));
        let guess = wording::did_you_mean(key, keys).map(|guess| guess + " ").unwrap_or_default();
        let help =
            "`ebm-validate explain` lists the rules; for an invariant of your own guide, add --ig";
        return Err(
            format!("there is no rule {}\n  help: {guess}{help}", wording::quote(key)).into()
        );
    }
    Ok(editions.values().map(describe).collect::<Vec<_>>().join("\n"))
}

fn for_each_constraint<'r>(
    releases: &'r [Release],
    needle: &str,
    mut visit: impl FnMut(&'r Release, String, &'r Constraint),
) {
    for release in releases {
        for structure in release.structures_mentioning(&format!("\"{needle}")) {
            for element in &structure.elements {
                let place = || {
                    if element.id.is_empty() {
                        structure.name.clone()
                    } else {
                        format!("{}.{}", structure.name, element.id)
                    }
                };
                element
                    .constraints
                    .iter()
                    .for_each(|constraint| visit(release, place(), constraint));
            }
        }
    }
}

fn describe(Edition { constraint, releases, places }: &Edition) -> String {
    const MOST_PLACES: usize = 4;
    let others = places
        .len()
        .checked_sub(MOST_PLACES)
        .filter(|&others| others > 0)
        .map(|others| wording::count(others, "other"));
    let places = wording::list(places.iter().take(MOST_PLACES).cloned().chain(others), "and");
    let severity = if constraint.best_practice {
        "only with --best-practice".to_owned()
    } else {
        constraint.severity.to_string()
    };
    let heading = format!(
        "{} ({severity}) on {places}, in FHIR {}",
        constraint.key,
        wording::list(releases, "and")
    );
    let mut text = format!(
        "{}\n\n{}\n\nThis must be true:\n\n{}",
        plain(&heading),
        plain(&constraint.message),
        indent(&constraint.expression)
    );
    if let Some(correction) = constraint.correction {
        let _ = write!(
            text,
            "\nThat is a correction of what HL7 published:\n\n{}\n{}\n",
            indent(&correction.published),
            correction.reason
        );
    }
    text
}

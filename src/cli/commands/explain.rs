//! `explain`: what a rule or invariant means.

use std::fmt::Write;

use clap::Args;
use indexmap::{IndexMap, IndexSet};

use crate::cli::definitions::Definitions;
use crate::cli::{Outcome, Status, terminal};
use crate::definitions::{Constraint, Release};
use crate::diagnostic::{Rule, rules};
use crate::report::text::plain;
use crate::wording;

#[derive(Debug, Args)]
pub struct Explain {
    /// A rule's id, such as cardinality, or an invariant's key, such as pld-3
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
        None if flags.markdown => markdown(),
        None => {
            rules::all()
                .map(|rule| format!("{:<22} {}\n", rule.id, rule.summary))
                .collect::<String>()
                + "\nAn invariant's key, such as pld-3, can be explained too.\n"
        }
        Some(id) => match rules::find(id) {
            Some(rule) => own_rule(rule, "", indent),
            None => {
                let engine = flags.definitions.open()?.engine;
                let all = engine.catalogue.releases();
                invariant(engine.pinned.map_or(all, |pinned| &all[pinned..=pinned]), id)?
            }
        },
    };
    terminal::print(&output)?;
    Ok(Status::Clean)
}

fn examples() -> String {
    let mut lines = String::new();
    for kind in crate::manual::kinds() {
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

fn markdown() -> String {
    let mut page = "# Rules\n\nThis page is the output of `ebm-validate explain --markdown`; its \
        source is `src/diagnostic/rules/`.\nAny other rule id is the key of an invariant, which \
        `ebm-validate explain KEY` shows.\n\n| rule | meaning |\n| --- | --- |\n"
        .to_owned();
    page.extend(
        rules::all().map(|rule| format!("| [`{0}`](#{0}) | {1} |\n", rule.id, rule.summary)),
    );
    page.extend(rules::all().map(|rule| format!("\n{}", own_rule(rule, "## ", fence))));
    page
}

fn own_rule(rule: &Rule, heading: &str, show_example: fn(&str) -> String) -> String {
    let flags = match rule.arguments {
        [] => String::new(),
        arguments => format!(", with `{}`", arguments.join(" ")),
    };
    let fixable = if rule.has_fix { " `--fix` can mend some of its findings." } else { "" };
    format!(
        "{heading}{}\n\n{}{fixable}\n\n{}\n\nReported{flags}:\n\n{}\nNot reported:\n\n{}",
        rule.id,
        rule.summary,
        rule.manual.trim(),
        show_example(rule.failing.trim()),
        show_example(rule.passing.trim())
    )
}

fn fence(json: &str) -> String {
    format!("```json\n{json}\n```\n")
}

fn indent(text: &str) -> String {
    text.lines().map(|line| format!("    {}\n", plain(line))).collect()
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
        let mut keys: Vec<&str> = rules::all().map(|rule| rule.id).collect();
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

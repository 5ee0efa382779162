//! `profiles`: the list of them, or what one requires beyond its base type.

use std::collections::BTreeMap;
use std::fmt::Write;

use clap::Args;

use crate::checks::literal_as_json;
use crate::cli::definitions::{self, Definitions};
use crate::cli::{Outcome, Status, terminal};
use crate::definitions::{
    ElementDefinition, Link, Profile, Release, Rule, Shape, SlicingRules, Variant, canonical,
};
use crate::engine::{Engine, Wanted};
use crate::report::text::plain;
use crate::wording;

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
    terminal::print(
        &engine.profiles.first().map_or_else(|| list(&engine), |wanted| show(&engine, wanted)),
    )?;
    Ok(Status::Clean)
}

fn releases(engine: &Engine) -> impl Iterator<Item = (usize, &Release)> {
    engine
        .catalogue
        .releases()
        .iter()
        .enumerate()
        .filter(|(index, _)| engine.pinned.is_none_or(|pinned| pinned == *index))
}

/// Guides' profiles come before those of FHIR itself.
fn list(engine: &Engine) -> String {
    const BARE_TYPES: [&str; 2] = ["Statistic", "OrderedDistribution"];
    let mut rows: BTreeMap<(bool, String, String), Vec<&str>> = BTreeMap::new();
    for (_, release) in releases(engine) {
        for listing in release.listings().filter(|it| {
            it.is_profile && it.type_name != "Extension" || BARE_TYPES.contains(&&*it.url)
        }) {
            let id = if listing.is_profile { listing.id } else { kebab_case(&listing.id) };
            let aliases = rows
                .entry((!listing.url.contains(':') && listing.is_profile, id, listing.type_name))
                .or_default();
            aliases.push(&release.alias);
            aliases.dedup();
        }
    }
    let width = rows.keys().map(|(_, id, _)| id.len()).max().unwrap_or(0).min(60);
    let row = |id: &str, type_name: &str, releases: &str| {
        plain(&format!("{id:<width$}  {type_name:<24}  {releases}")).into_owned() + "\n"
    };
    row("PROFILE", "TYPE", "RELEASES")
        + &rows
            .iter()
            .map(|((_, id, type_name), aliases)| row(id, type_name, &aliases.join(" ")))
            .collect::<String>()
}

fn kebab_case(name: &str) -> String {
    let words = name
        .chars()
        .flat_map(|c| c.is_uppercase().then_some('-').into_iter().chain(c.to_lowercase()));
    words.skip_while(|&c| c == '-').collect()
}

fn show(engine: &Engine, wanted: &Wanted) -> String {
    let editions = releases(engine)
        .filter_map(|(index, release)| Some((release, wanted.profile(&engine.catalogue, index)?)));
    editions.map(|(release, profile)| edition(release, profile)).collect::<Vec<_>>().join("\n")
}

fn edition(release: &Release, profile: &Profile) -> String {
    let mut printer = Printer { release, lines: Vec::new() };
    let version = profile.version.as_ref().map(|version| format!("|{version}")).unwrap_or_default();
    printer
        .lines
        .push(format!("{} ({}, FHIR {})", profile.origin.name, profile.type_name, release.version));
    printer.lines.push(format!("{}{version}", profile.origin.url));
    printer.lines.extend(profile.faults.iter().map(|fault| format!("faulty: {fault}")));
    printer
        .lines
        .extend(profile.contexts.iter().map(|context| format!("used on {}", context.expression)));
    printer.lines.push(String::new());
    let (heading, shape) = (printer.lines.len(), release.shape(&profile.type_name));
    match shape.filter(|_| profile.is_type) {
        Some(shape) => printer.type_itself(shape),
        None => {
            printer.rule(&profile.type_name, &profile.root, shape, &ElementDefinition::default())
        }
    }
    if printer.lines.len() == heading {
        printer.lines.push(format!("It requires nothing beyond {}.", profile.type_name));
    }
    printer.lines.iter().fold(String::new(), |mut text, line| {
        let _ = writeln!(text, "{}", plain(line));
        text
    })
}

struct Printer<'r> {
    release: &'r Release,
    lines: Vec<String>,
}

impl Printer<'_> {
    fn type_itself(&mut self, shape: &Shape) {
        let root = ElementDefinition {
            constraints: shape.invariants.clone(),
            ..ElementDefinition::default()
        };
        self.element(&shape.path, &root, None, &root);
        for field in &shape.fields {
            self.element(
                &format!("{}.{}", shape.path, field.name),
                &field.definition,
                None,
                &field.definition,
            );
            // A content reference leads to a backbone that is listed in its own place.
            let own_path = format!("{}.{}", shape.path, field.name);
            let backbones = field.variants.iter().filter(|it| it.shape.url() == own_path);
            let release = self.release;
            backbones
                .filter_map(|it| release.follow_shape(&it.shape))
                .for_each(|it| self.type_itself(it));
        }
    }

    fn rule(&mut self, path: &str, rule: &Rule, shape: Option<&Shape>, base: &ElementDefinition) {
        self.element(path, &rule.definition, shape, base);
        if let Some(slicing) = rule.definition.slicing.as_ref().filter(|_| !rule.slices.is_empty())
        {
            let closed = if slicing.rules == SlicingRules::Closed {
                ", and no other is allowed"
            } else {
                ""
            };
            let paths = wording::list(slicing.discriminators.iter().map(|it| &it.path), "and");
            self.lines.push(format!(
                "{path}  has kinds that are told apart by {}{closed}",
                if paths.is_empty() { "their rules" } else { &paths }
            ));
        }
        for child in &rule.children {
            let field = shape.and_then(|shape| shape.field(child.name.as_str()));
            let only_type = |it: &&Variant| {
                field.is_some_and(|field| !field.is_choice)
                    || matches!(&child.definition.types[..], [only] if only.code == it.shape.url())
            };
            let shape = field
                .and_then(|field| field.variants.iter().find(only_type))
                .and_then(|it| self.release.follow_shape(&it.shape));
            self.rule(
                &format!("{path}.{}", child.name),
                child,
                shape,
                field.map_or(&ElementDefinition::default(), |field| &field.definition),
            );
        }
        for slice in &rule.slices {
            let name = slice
                .slice_name
                .as_deref()
                .and_then(|name| name.rsplit('/').next())
                .unwrap_or_default();
            let mark = if rule.slice_name.is_some() { '/' } else { ':' };
            self.rule(
                &format!("{path}{mark}{name}"),
                slice,
                shape,
                &ElementDefinition { min: None, ..base.clone() },
            );
        }
    }

    fn element(
        &mut self,
        path: &str,
        definition: &ElementDefinition,
        shape: Option<&Shape>,
        base: &ElementDefinition,
    ) {
        let names = |links: &[Link<Profile>]| {
            links.iter().map(|link| canonical::tail(link.url())).collect::<Vec<_>>().join(" | ")
        };
        let types = definition.types.iter().map(|it| {
            match [names(&it.profiles), names(&it.targets)].concat() {
                names if names.is_empty() => it.code.clone(),
                names => format!("{}({names})", it.code),
            }
        });
        let json = |literal| literal_as_json(self.release, shape, literal);
        let facts = [
            definition.min.or(definition.max).map(|_| definition.cardinality(base)),
            (!definition.types.is_empty()).then(|| wording::list(types, "or")),
            definition.fixed.as_ref().map(|literal| format!("is exactly {}", json(literal))),
            definition.pattern.as_ref().map(|literal| format!("matches {}", json(literal))),
            definition.min_value.as_ref().map(|bound| format!("at least {}", json(&bound.value))),
            definition.max_value.as_ref().map(|bound| format!("at most {}", json(&bound.value))),
            definition.min_length.map(|length| format!("at least {length} characters")),
            definition.max_length.map(|length| format!("at most {length} characters")),
            definition.regex.as_ref().map(|regex| format!("matches the regex {regex}")),
            definition.must_have_value.then(|| "must have a value".to_owned()),
        ];
        let bindings = definition.bindings.iter().map(|it| {
            format!("from {} ({})", it.value_set.url(), format!("{:?}", it.strength).to_lowercase())
        });
        let facts: Vec<String> = facts.into_iter().flatten().chain(bindings).collect();
        if !facts.is_empty() {
            self.lines.push(format!("{path}  {}", facts.join(", ")));
        }
        self.lines.extend(
            definition
                .constraints
                .iter()
                .map(|it| format!("{path}  {} ({}): {}", it.key, it.severity, it.message)),
        );
    }
}

//! `codes`: finds a code by its words.

use clap::Args;
use rustc_hash::FxHashSet;

use crate::cli::definitions::Definitions;
use crate::cli::{Outcome, Status, terminal};
use crate::definitions::{Catalogue, Field, Release, Shape, ValueSet};
use crate::document::ElementPath;
use crate::report::text::plain;
use crate::terminology::{self, Closeness, Entry};
use crate::wording::{self, quote};

#[derive(Debug, Args)]
pub struct Codes {
    /// A code, a display or another name for it, such as "risk ratio" or tau2
    #[arg(required_unless_present = "element")]
    pub words: Vec<String>,
    /// Keep to the codes that this element is bound to, such as Evidence.statistic.statisticType
    #[arg(long = "for", value_name = "PATH")]
    pub element: Option<String>,
    /// Show at most this many codes
    #[arg(long, value_name = "N", default_value_t = 15, value_parser = clap::value_parser!(u32).range(1..))]
    pub limit: u32,
    #[command(flatten)]
    pub definitions: Definitions,
}

pub fn run(flags: &Codes) -> Outcome {
    let engine = flags.definitions.open()?.engine;
    let releases: Vec<&Release> = engine.releases_in_use().map(|(_, release)| release).collect();
    let mut entries = match &flags.element {
        Some(path) => entries_for(&releases, path)?,
        None => all_entries(&engine.catalogue, &releases),
    };
    let mut seen = FxHashSet::default();
    entries.retain(|entry| seen.insert((entry.system, entry.code)));
    let words = flags.words.join(" ");
    if !flags.words.is_empty() {
        entries = best_matches(&words, entries);
    }
    if entries.is_empty() {
        let scope = match &flags.element {
            Some(path) => format!("of {path}; without --for, all code systems are searched"),
            None => "that is built in or loaded; SNOMED CT and LOINC are not".to_owned(),
        };
        terminal::say("warning", &format!("{} matches no code {scope}", quote(&words)));
        return Ok(Status::Faulty);
    }
    let (shown, rest) = entries.split_at(entries.len().min(flags.limit as usize));
    terminal::print(&table(shown))?;
    if !rest.is_empty() {
        terminal::print_aside(&format!("{} more; --limit shows them\n", rest.len()));
    }
    Ok(Status::Clean)
}

/// Guesses at a misspelling are shown only if there is nothing better.
fn best_matches<'r>(words: &str, entries: Vec<Entry<'r>>) -> Vec<Entry<'r>> {
    let mut found = terminology::search(words, entries);
    if found.first().is_some_and(|(_, closeness)| *closeness < Closeness::Misspelt) {
        found.retain(|(_, closeness)| *closeness < Closeness::Misspelt);
    }
    found.into_iter().map(|(entry, _)| entry).collect()
}

/// The packages that all releases share are read once, in the first.
fn all_entries<'r>(catalogue: &'r Catalogue, releases: &[&'r Release]) -> Vec<Entry<'r>> {
    let shared = releases.iter().take(1).flat_map(|release| release.shared_code_systems());
    let own = releases.iter().flat_map(|release| release.own_code_systems());
    let mut entries: Vec<Entry> = shared.flat_map(Entry::all_in_system).collect();
    entries.extend(Entry::all_in_earlier_editions(catalogue));
    entries.extend(own.flat_map(Entry::all_in_system));
    entries
}

/// The codes that the element is bound to in any of the releases.
fn entries_for<'r>(releases: &[&'r Release], path: &str) -> Outcome<Vec<Entry<'r>>> {
    let parsed = ElementPath::parse(path)?;
    let fields: Vec<_> = releases.iter().map(|&it| Ok((it, field_at(it, &parsed)?))).collect();
    if let Some(Err(cause)) = fields.first()
        && fields.iter().all(Result::<_, String>::is_err)
    {
        return Err(cause.clone().into());
    }
    let (mut urls, mut entries) = (Vec::new(), Vec::new());
    for (release, field) in fields.into_iter().flatten() {
        let Some(url) = field.definition.main_value_set() else { continue };
        let members = |value_set: &'r ValueSet| Entry::all_in_value_set(release, value_set);
        entries.extend(release.value_set(&url).map(members).unwrap_or_default());
        urls.push(url);
    }
    let cause = match urls.first() {
        _ if !entries.is_empty() => return Ok(entries),
        Some(url) => {
            format!("the codes of {url}, to which {path} is bound, cannot be listed offline")
        }
        None => format!("{path} is not bound to a value set"),
    };
    Err(format!("{cause}; without --for, all code systems are searched").into())
}

/// The element at a path or, within a coded element such as `code.coding.code`, that element.
fn field_at<'r>(release: &'r Release, path: &ElementPath) -> Result<&'r Field, String> {
    let mut names = path.steps().map(|step| step.name);
    let type_name = names.next().unwrap_or_default();
    let no_type = || format!("FHIR {} has no type {}", release.version, quote(type_name));
    let mut shape: &Shape = release.shape(type_name).ok_or_else(no_type)?;
    let mut found = None;
    for name in names {
        let by_key = || shape.variant(name);
        let by_name = shape.field(name).and_then(|field| Some((field, field.variants.first()?)));
        let Some((field, variant)) = by_name.or_else(by_key) else {
            let guess = wording::did_you_mean(name, shape.keys()).map(|it| format!("; {it}"));
            let (owner, name) = (&shape.path, quote(name));
            return Err(format!("{owner} has no element {name}{}", guess.unwrap_or_default()));
        };
        if field.definition.main_value_set().is_some() {
            return Ok(field);
        }
        found = Some(field);
        shape = release.follow_shape(&variant.shape).unwrap_or(shape);
    }
    found.ok_or_else(|| format!("{type_name} is a type; name one of its elements"))
}

fn table(entries: &[Entry]) -> String {
    /// One long display should not push every system off the screen.
    const WIDEST_COLUMN: usize = 44;
    let cells = entries.iter().map(|it| [it.code, it.display().unwrap_or_default(), it.system]);
    let rows: Vec<_> =
        [["CODE", "DISPLAY", "SYSTEM"]].into_iter().chain(cells).map(|it| it.map(plain)).collect();
    let [codes, displays] = [0, 1].map(|column| {
        let widths = rows.iter().map(|row| row[column].chars().count());
        widths.max().unwrap_or(0).min(WIDEST_COLUMN)
    });
    let lines = rows
        .iter()
        .map(|[code, display, system]| format!("{code:<codes$}  {display:<displays$}  {system}\n"));
    lines.collect::<Vec<_>>().concat()
}

//! The list of profiles, each with a line on what it is for, and the search in it.

use std::collections::BTreeMap;

use crate::definitions::Release;
use crate::edit::skeleton::list_profiles;
use crate::terminology::{Closeness, Query};

const DESCRIPTIONS: &str = include_str!("../../../../profiles/descriptions.toml");
const GUIDE_PROFILES: &str = "http://hl7.org/fhir/uv/ebm/StructureDefinition/";

/// One long id should not push every row off the screen.
const WIDEST_COLUMN: usize = 48;

pub struct Row {
    id: String,
    type_name: String,
    releases: String,
    title: String,
    /// Ours for a profile of the EBM guide, and else the title.
    description: String,
}

/// Our descriptions of the EBM guide's profiles, by id.
pub struct Descriptions(BTreeMap<String, String>);

impl Descriptions {
    /// A test proves that the table parses.
    pub fn load() -> Self {
        Self(toml::from_str(DESCRIPTIONS).unwrap_or_default())
    }

    pub fn of(&self, url: &str) -> Option<&str> {
        self.0.get(url.strip_prefix(GUIDE_PROFILES)?).map(String::as_str)
    }
}

pub fn rows(releases: &[&Release]) -> Vec<Row> {
    let descriptions = Descriptions::load();
    let describe = |id: &str| {
        let listing = releases.iter().find_map(|release| release.named(id))?;
        descriptions.of(&listing.url)
    };
    let listed = list_profiles(releases.iter().copied()).into_iter();
    listed
        .map(|it| Row {
            description: describe(&it.id).unwrap_or(&it.title).to_owned(),
            releases: it.releases.join(" "),
            id: it.id,
            type_name: it.type_name,
            title: it.title,
        })
        .collect()
}

/// The rows that have the words in their id, title, type or description, the closest first.
pub fn search(rows: Vec<Row>, words: &str) -> Vec<Row> {
    let query = Query::new(words);
    let closeness = |row: &Row| {
        let Row { id, type_name, title, description, .. } = row;
        let whole = format!("{id} {title} {type_name} {description}");
        [title, &whole].into_iter().filter_map(|text| query.closeness_to(text)).min()
    };
    let mut found: Vec<_> = rows.into_iter().filter_map(|it| Some((closeness(&it)?, it))).collect();
    found.retain(|(closeness, _)| *closeness < Closeness::Misspelt);
    found.sort_by_key(|(closeness, _)| *closeness);
    found.into_iter().map(|(_, row)| row).collect()
}

pub fn lines(rows: &[Row]) -> Vec<String> {
    let heading = ["PROFILE", "TYPE", "RELEASES", "DESCRIPTION"];
    let cells = rows.iter().map(|it| [&*it.id, &it.type_name, &it.releases, &it.description]);
    let rows: Vec<[&str; 4]> = [heading].into_iter().chain(cells).collect();
    let [ids, types, releases] = [0, 1, 2].map(|column| {
        rows.iter().map(|row| row[column].len()).max().unwrap_or(0).min(WIDEST_COLUMN)
    });
    let line = |[id, type_name, aliases, description]: &[&str; 4]| {
        format!("{id:<ids$}  {type_name:<types$}  {aliases:<releases$}  {description}")
    };
    rows.iter().map(line).collect()
}

/// Says which edition of the guide each release has, since two of them have one version.
pub fn editions(releases: &[&Release]) -> Vec<String> {
    let mut releases = releases.to_vec();
    releases.sort_by_key(|release| &release.version);
    let line = |release: &&Release| {
        let Release { alias, version, guide, .. } = release;
        Some(format!("{alias} is FHIR {version}, with the EBM guide {}", (*guide)?))
    };
    releases.iter().filter_map(line).collect()
}

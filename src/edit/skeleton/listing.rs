//! The profiles that there are to choose from.

use std::collections::BTreeMap;

use crate::definitions::Release;

/// The types that a file may hold by themselves, and that are asked for as profiles.
const BARE_TYPES: [&str; 2] = ["Statistic", "OrderedDistribution"];

#[derive(Debug)]
pub struct Listed<'r> {
    pub id: String,
    /// That of the last edition to have one; else empty.
    pub title: String,
    pub type_name: String,
    /// What `--fhir-version` calls each release that has it.
    pub releases: Vec<&'r str>,
}

/// Guides' profiles come before those of FHIR itself. Extensions are left out.
pub fn list_profiles<'r>(releases: impl IntoIterator<Item = &'r Release>) -> Vec<Listed<'r>> {
    let mut rows: BTreeMap<(bool, String, String), Listed> = BTreeMap::new();
    for release in releases {
        let listings = release.listings().filter(|it| {
            it.is_profile && it.type_name != "Extension" || BARE_TYPES.contains(&&*it.url)
        });
        for listing in listings {
            let is_core = listing.is_profile && !listing.url.contains(':');
            let id = if listing.is_profile { listing.id } else { kebab_case(&listing.id) };
            let type_name = listing.type_name;
            let row = rows.entry((is_core, id.clone(), type_name.clone())).or_insert(Listed {
                id,
                title: String::new(),
                type_name,
                releases: Vec::new(),
            });
            if let Some(title) = listing.title {
                row.title = title;
            }
            row.releases.push(&release.alias);
            row.releases.dedup();
        }
    }
    rows.into_values().collect()
}

fn kebab_case(name: &str) -> String {
    let words = name
        .chars()
        .flat_map(|c| c.is_uppercase().then_some('-').into_iter().chain(c.to_lowercase()));
    words.skip_while(|&c| c == '-').collect()
}

//! The profiles that there are to choose from.

use std::collections::BTreeMap;

use crate::definitions::Release;

/// The types that a file may hold by themselves, and that are asked for as profiles.
const BARE_TYPES: [&str; 2] = ["Statistic", "OrderedDistribution"];

#[derive(Debug)]
pub struct Listed<'r> {
    pub id: String,
    /// That of the last edition to have one; else its name, in words.
    pub title: String,
    pub type_name: String,
    /// False for a datatype, whose skeleton is no file that is valid by itself.
    pub is_resource: bool,
    /// The short name of each release that has it.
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
                title: in_words(&listing.name),
                type_name,
                is_resource: listing.is_resource,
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

/// "SingleStudyEvidence" as "Single Study Evidence", and "M11Section05" as "M11 Section 05".
fn in_words(name: &str) -> String {
    let letters: Vec<char> = name.replace(['_', '-'], " ").chars().collect();
    let is_lower_case = |at: usize| letters.get(at).is_some_and(|it| it.is_lowercase());
    let mut spaced = String::new();
    for (at, &letter) in letters.iter().enumerate() {
        let ends_word = at > 0 && is_lower_case(at - 1) && !letter.is_lowercase();
        if ends_word || letter.is_uppercase() && is_lower_case(at + 1) {
            spaced.push(' ');
        }
        spaced.push(letter);
    }
    spaced.split_whitespace().collect::<Vec<_>>().join(" ")
}

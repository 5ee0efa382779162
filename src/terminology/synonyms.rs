//! The other names of statistical terms, from the vocabulary in `profiles/evidence.toml`.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use serde::Deserialize;

const TABLE: &str = include_str!(concat!(env!("OUT_DIR"), "/evidence.json"));

/// Each term's codes and texts, by its name.
type Terms = BTreeMap<String, Vec<String>>;

#[derive(Default, Deserialize)]
struct Vocabulary {
    systems: Vec<String>,
    kinds: Terms,
    roles: Terms,
    levels: Terms,
    domains: Terms,
    ratings: Terms,
}

/// The tests of the search prove that the table parses.
static VOCABULARY: LazyLock<Vocabulary> =
    LazyLock::new(|| serde_json::from_str(TABLE).unwrap_or_default());

pub fn is_system_of_statistics(url: &str) -> bool {
    VOCABULARY.systems.iter().any(|system| system == url)
}

/// The codes and texts of each term. A row named `other-...` gathers several terms, and is left out.
pub fn terms() -> impl Iterator<Item = &'static [String]> {
    let Vocabulary { kinds, roles, levels, domains, ratings, .. } = &*VOCABULARY;
    let rows = [kinds, roles, levels, domains, ratings].into_iter().flatten();
    rows.filter(|(name, _)| !name.starts_with("other-")).map(|(_, term)| term.as_slice())
}

/// Codes have a colon, a capital or many digits, and texts are in lower case.
pub fn is_text(entry: &str) -> bool {
    !entry.contains(char::is_uppercase) && !entry.starts_with(|it: char| it.is_ascii_digit())
}

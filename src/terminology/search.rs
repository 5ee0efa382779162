//! Finds codes by what a user would type: the code, its display, or another name for it.

use super::{known_codes, synonyms};
use crate::definitions::{Catalogue, CodeSystem, Release, ValueSet};

/// A code that can be searched for.
#[derive(Debug, Clone, Copy)]
pub struct Entry<'r> {
    pub system: &'r str,
    pub code: &'r str,
    /// The display, then its designations.
    pub displays: &'r [String],
}

impl<'r> Entry<'r> {
    pub fn display(self) -> Option<&'r str> {
        self.displays.first().map(String::as_str)
    }

    /// The active codes of a system.
    pub fn all_in_system(system: &'r CodeSystem) -> impl Iterator<Item = Self> {
        let active = system.concepts.iter().filter(|concept| !concept.inactive);
        active.map(|it| Self { system: &system.url, code: &it.code, displays: &it.displays })
    }

    /// The members of a value set that can be listed offline.
    pub fn all_in_value_set(release: &'r Release, value_set: &'r ValueSet) -> Vec<Self> {
        let entry = |member: super::Code<'r>| {
            let system = member.system.unwrap_or_default();
            let concept = release.code_system(system).and_then(|it| it.concept(member.code));
            Self { system, code: member.code, displays: concept.map_or(&[], |it| &it.displays) }
        };
        known_codes(release, value_set).into_iter().map(entry).collect()
    }

    /// The codes of the systems that the guide's later editions use and do not hold, as far as they
    /// are known. A provisional code is left out, since its term may have a lasting one by now.
    pub fn all_in_earlier_editions(catalogue: &'r Catalogue) -> impl Iterator<Item = Self> {
        const PROVISIONAL: &str = "TBD:";
        let entries = catalogue.earlier_editions().flat_map(|(system, list)| {
            Self::all_in_system(list).map(move |entry| Self { system, ..entry })
        });
        entries.filter(|entry| !entry.code.starts_with(PROVISIONAL))
    }
}

/// How closely words match a code, the closest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Closeness {
    /// They are its code, a display or a synonym, letter case and punctuation aside.
    Same,
    /// Each of them starts a word of its code or of a display.
    Part,
    /// They are a letter or two away from its code or a display.
    Misspelt,
}

/// The entries that match the words, the best first. Among equally close matches, those in the
/// systems of statistics come first, and then those of which the words are the larger part.
pub fn search<'r>(
    words: &str,
    entries: impl IntoIterator<Item = Entry<'r>>,
) -> Vec<(Entry<'r>, Closeness)> {
    let query = Query::new(words);
    let mut found: Vec<_> =
        entries.into_iter().filter_map(|entry| Some((entry, query.closeness(entry)?))).collect();
    found.sort_by_cached_key(|&(entry, closeness)| {
        let is_other_system = !synonyms::is_system_of_statistics(entry.system);
        let length = entry.display().unwrap_or(entry.code).len();
        (closeness, is_other_system, if closeness == Closeness::Part { length } else { 0 })
    });
    found
}

/// What a user typed, made ready to compare with many texts.
pub struct Query {
    words: Vec<String>,
    letters: String,
    /// The codes and texts of each statistical term that the words name.
    synonyms: Vec<&'static str>,
}

impl Query {
    pub fn new(text: &str) -> Self {
        let words = words_of(text);
        let letters = words.concat();
        let is_named = |it: &String| synonyms::is_text(it) && words_of(it).concat() == letters;
        let terms = synonyms::terms().filter(|term| term.iter().any(is_named));
        let synonyms = terms.flatten().map(String::as_str).collect();
        Self { words, letters, synonyms }
    }

    /// How closely the words match a text; `None` if they do not.
    pub fn closeness_to(&self, text: &str) -> Option<Closeness> {
        const SHORTEST_MISSPELT: usize = 5;
        const SHORTEST_WITH_TWO_SLIPS: usize = 9;
        let words = words_of(text);
        let letters = words.concat();
        if self.letters.is_empty() {
            return None;
        }
        if letters == self.letters {
            return Some(Closeness::Same);
        }
        let starts_a_word = |wanted: &String| words.iter().any(|word| word.starts_with(wanted));
        // "metaanalysis" is in "a meta-analysis", and the other way round.
        let starts_the_rest = |at| words[at..].concat().starts_with(&self.letters);
        if self.words.iter().all(starts_a_word)
            || letters.contains(&self.letters) && (0..words.len()).any(starts_the_rest)
        {
            return Some(Closeness::Part);
        }
        let tolerance = if self.letters.len() < SHORTEST_WITH_TWO_SLIPS { 1 } else { 2 };
        let is_misspelt = self.letters.len() >= SHORTEST_MISSPELT
            && self.letters.len().abs_diff(letters.len()) <= tolerance
            && strsim::osa_distance(&self.letters, &letters) <= tolerance;
        is_misspelt.then_some(Closeness::Misspelt)
    }

    fn closeness(&self, entry: Entry) -> Option<Closeness> {
        if self.synonyms.contains(&entry.code) && synonyms::is_system_of_statistics(entry.system) {
            return Some(Closeness::Same);
        }
        let texts = std::iter::once(entry.code).chain(entry.displays.iter().map(String::as_str));
        texts.filter_map(|text| self.closeness_to(text)).min()
    }
}

/// The words in lower case, with the symbols of statistics spelt out: "τ²" is "tau2".
fn words_of(text: &str) -> Vec<String> {
    let words = text.split(|it: char| !it.is_alphanumeric()).filter(|word| !word.is_empty());
    let plain = |word: &str| {
        if word.is_ascii() {
            return word.to_ascii_lowercase();
        }
        word.to_lowercase().replace('²', "2").replace('τ', "tau").replace('χ', "chi")
    };
    words.map(plain).collect()
}

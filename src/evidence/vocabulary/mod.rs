//! Which codes and words mean what. The lists are data, in `profiles/evidence.toml`.

mod grade;
mod kind;
mod meanings;

use std::collections::BTreeMap;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use serde::Deserialize;

pub use grade::{Domain, Level, Rating};
pub use kind::{Kind, Measure};
pub use meanings::{Method, Milestone, Role, SectionCode, Word};

use crate::definitions::Release;
use crate::element::Node;

const TABLE: &str = include_str!(concat!(env!("OUT_DIR"), "/evidence.json"));

/// FEvIR's code for a concept that only its text describes.
const DEFINED_IN_TEXT: &str = "defined-in-text";

/// A unit test proves that the table parses.
pub static VOCABULARY: LazyLock<Vocabulary> =
    LazyLock::new(|| serde_json::from_str(TABLE).unwrap_or_default());

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Vocabulary {
    systems: Vec<String>,
    adjectives: Vec<String>,
    methods: BTreeMap<Method, Vec<String>>,
    pub totals: Vec<String>,
    pub kinds: Terms<Kind>,
    pub units: Terms<Kind>,
    pub words: Terms<Word>,
    pub roles: Terms<Role>,
    pub sections: Terms<SectionCode>,
    pub milestones: Terms<Milestone>,
    pub levels: Terms<Level>,
    pub domains: Terms<Domain>,
    pub ratings: Terms<Rating>,
}

impl Vocabulary {
    /// What a CodeableConcept, or a bare code, means among `terms`. A display never counts.
    pub fn meaning<M: Copy>(&self, terms: &Terms<M>, concept: Node) -> Option<M> {
        if let Some(code) = concept.text() {
            return terms.get(code);
        }
        let codings = concept.all("coding");
        if codings.into_iter().all(|coding| coding.text_of("code") == Some(DEFINED_IN_TEXT)) {
            let text = concept.text_of("text")?.trim().to_lowercase();
            return terms.get(self.without_qualifier(&text));
        }
        codings
            .filter(|coding| coding.text_of("system").is_none_or(|it| self.knows_system(it)))
            .find_map(|coding| terms.get(coding.text_of("code")?))
    }

    /// Whether any of these texts or codes names the method.
    pub fn mentions<'t>(&self, method: Method, texts: impl IntoIterator<Item = &'t str>) -> bool {
        texts.into_iter().any(|text| {
            let mut words = plain_words(text);
            for phrase in self.phrases(Method::Boilerplate) {
                if words.contains(phrase) {
                    words = words.replace(phrase, "");
                }
            }
            let starts_word = |at: usize| at == 0 || words[..at].ends_with(' ');
            // `contains` is far quicker than a search that says where.
            self.phrases(method)
                .filter(|phrase| words.contains(phrase))
                .any(|phrase| words.match_indices(phrase).any(|(at, _)| starts_word(at)))
        })
    }

    fn phrases(&self, method: Method) -> impl Iterator<Item = &str> {
        self.methods.get(&method).into_iter().flatten().map(String::as_str)
    }

    fn knows_system(&self, system: &str) -> bool {
        self.systems.iter().any(|known| known == system)
    }

    /// "95% ci" is a "ci", and "adjusted or" an "or".
    fn without_qualifier<'t>(&self, text: &'t str) -> &'t str {
        split_level(text)
            .map(|(_, rest)| rest)
            .or_else(|| self.adjectives.iter().find_map(|it| text.strip_prefix(it.as_str())))
            .unwrap_or(text)
    }
}

impl Kind {
    /// The kind that a text such as "RR" or "odds ratio" names.
    pub fn named(text: &str) -> Option<Self> {
        VOCABULARY.kinds.get(&text.trim().to_lowercase())
    }

    /// The system, code and display of its first code that the release has.
    pub fn coding(self, release: &Release) -> Option<(&'static str, &'static str, Option<String>)> {
        VOCABULARY.kinds.lists.get(&self)?.iter().find_map(|code| {
            VOCABULARY.systems.iter().find_map(|system| {
                let concept = release.code_system(system)?.concept(code)?;
                Some((system.as_str(), code.as_str(), concept.displays.first().cloned()))
            })
        })
    }
}

/// The meaning of each code and text. The file lists them the other way round, by meaning.
#[derive(Deserialize)]
#[serde(try_from = "BTreeMap<M, Vec<String>>", bound = "M: Deserialize<'de> + Ord + Copy")]
pub struct Terms<M> {
    meanings: FxHashMap<String, M>,
    lists: BTreeMap<M, Vec<String>>,
}

impl<M: Copy> Terms<M> {
    pub fn get(&self, term: &str) -> Option<M> {
        self.meanings.get(term).copied()
    }
}

impl<M> Default for Terms<M> {
    fn default() -> Self {
        Self { meanings: FxHashMap::default(), lists: BTreeMap::new() }
    }
}

impl<M: Copy> TryFrom<BTreeMap<M, Vec<String>>> for Terms<M> {
    type Error = &'static str;

    fn try_from(lists: BTreeMap<M, Vec<String>>) -> Result<Self, Self::Error> {
        let listed: usize = lists.values().map(Vec::len).sum();
        let meanings: FxHashMap<String, M> = lists
            .iter()
            .flat_map(|(&meaning, terms)| terms.iter().map(move |term| (term.clone(), meaning)))
            .collect();
        if meanings.len() == listed {
            Ok(Self { meanings, lists })
        } else {
            Err("a term is listed twice")
        }
    }
}

/// Splits "95% CI" into 0.95 and "CI".
pub fn split_level(text: &str) -> Option<(f64, &str)> {
    let (percent, rest) = text.split_once('%')?;
    Some((percent.trim().parse::<f64>().ok()? / 100.0, rest.trim_start()))
}

/// The text in lower case, with one space for each run of punctuation.
pub fn plain_words(text: &str) -> String {
    let words = text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join(" ").to_lowercase()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_parses_and_its_phrases_are_plain_words() {
        let vocabulary: Vocabulary = serde_json::from_str(TABLE).unwrap();
        for phrase in vocabulary.methods.values().flatten() {
            assert_eq!(*phrase, plain_words(phrase));
        }
    }

    #[test]
    fn a_method_is_named_at_the_start_of_a_word() {
        let is_adjusted = |text| VOCABULARY.mentions(Method::Adjusted, [text]);
        assert!(is_adjusted("Age-adjusted"));
        assert!(!is_adjusted("unadjusted"));
    }
}

//! One table of the vocabulary.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use serde::Deserialize;

/// The meaning of each code and text. The file lists them the other way round, by meaning.
#[derive(Deserialize)]
#[serde(try_from = "BTreeMap<M, Vec<String>>", bound = "M: Deserialize<'de> + Ord + Copy")]
pub struct Terms<M>(FxHashMap<String, M>);

impl<M: Copy> Terms<M> {
    pub fn get(&self, term: &str) -> Option<M> {
        self.0.get(term).copied()
    }
}

impl<M> Default for Terms<M> {
    fn default() -> Self {
        Self(FxHashMap::default())
    }
}

impl<M: Copy> TryFrom<BTreeMap<M, Vec<String>>> for Terms<M> {
    type Error = &'static str;

    fn try_from(lists: BTreeMap<M, Vec<String>>) -> Result<Self, Self::Error> {
        let listed: usize = lists.values().map(Vec::len).sum();
        let meanings: FxHashMap<String, M> = lists
            .into_iter()
            .flat_map(|(meaning, terms)| terms.into_iter().map(move |term| (term, meaning)))
            .collect();
        if meanings.len() == listed { Ok(Self(meanings)) } else { Err("a term is listed twice") }
    }
}

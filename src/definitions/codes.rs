//! What ValueSets and CodeSystems state, as facts.

use std::sync::OnceLock;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use serde::{Deserialize, Serialize};

use super::{Link, Memo, is_default};

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct ValueSet {
    #[serde(skip)]
    pub url: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub version: Option<String>,
    #[serde(skip)]
    pub includes: Vec<Criteria>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub excludes: Vec<Criteria>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub active_only: bool,
    /// The codes of a supplied expansion, by system.
    #[serde(default, skip_serializing_if = "is_default")]
    pub expansion: Vec<Criteria>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub expansion_is_whole: bool,
}

/// One `include` or `exclude`: the codes that meet all of its parts.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Criteria {
    #[serde(default, skip_serializing_if = "is_default")]
    pub system: Option<Link<CodeSystem>>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub version: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub codes: IndexSet<String, FxBuildHasher>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub filters: Vec<Filter>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub value_sets: Vec<Link<ValueSet>>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Filter {
    pub property: String,
    pub op: String,
    pub value: String,
    #[serde(skip)]
    pub compiled_regex: Memo,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct CodeSystem {
    #[serde(skip)]
    pub url: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub version: Option<String>,
    pub content: Content,
    #[serde(default, skip_serializing_if = "is_default")]
    pub ignores_case: bool,
    /// Codes that start so may exist, though they are not listed.
    #[serde(skip)]
    pub unlisted_prefix: Option<&'static str>,
    #[serde(skip)]
    pub concepts: Vec<Concept>,
    #[serde(skip)]
    pub(super) index: OnceLock<FxHashMap<Box<str>, usize>>,
}

impl CodeSystem {
    pub fn concept(&self, code: &str) -> Option<&Concept> {
        let index = self.index.get_or_init(|| {
            let key = |code: &str| {
                if self.ignores_case { code.to_lowercase().into() } else { code.into() }
            };
            self.concepts.iter().enumerate().map(|(at, concept)| (key(&concept.code), at)).collect()
        });
        let at = if self.ignores_case { index.get(&*code.to_lowercase()) } else { index.get(code) };
        self.concepts.get(*at?)
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Content {
    Complete,
    /// A fragment, an example or a stub: a code that it lacks may still exist.
    #[default]
    Partial,
    Supplement,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Concept {
    pub code: String,
    /// The display, then its designations.
    #[serde(default, skip_serializing_if = "is_default")]
    pub displays: Vec<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub parents: Vec<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub properties: Vec<(String, String)>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub inactive: bool,
}

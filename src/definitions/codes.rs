//! What ValueSets and CodeSystems state, as facts.

use std::sync::OnceLock;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::name::name_key;
use super::{CompiledRegex, Link, canonical, is_default};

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
    /// `*` stands for every version.
    #[serde(default, skip_serializing_if = "is_default")]
    pub version: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub codes: IndexSet<String, FxBuildHasher>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub filters: Vec<Filter>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub value_sets: Vec<Link<ValueSet>>,
    /// Whether some part could not be read, so that no code is sure to meet it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub is_unreadable: bool,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Filter {
    pub property: String,
    pub op: String,
    pub value: String,
    #[serde(skip)]
    pub compiled_regex: CompiledRegex,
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
    /// The URL of the system that this one adds to.
    #[serde(skip)]
    pub supplements: Option<String>,
    /// Codes that start so may exist, though they are not listed.
    #[serde(skip)]
    pub unlisted_prefix: Option<&'static str>,
    #[serde(skip)]
    pub concepts: Vec<Concept>,
    #[serde(skip)]
    pub(super) indexes: Indexes,
}

/// Each is made on first use, and holds positions among the concepts.
#[derive(Debug, Clone, Default)]
pub(super) struct Indexes {
    by_code: OnceLock<FxHashMap<Box<str>, usize>>,
    by_lower_case: OnceLock<FxHashMap<Box<str>, usize>>,
    by_display: OnceLock<FxHashMap<String, Vec<usize>>>,
    by_parent: OnceLock<FxHashMap<String, Vec<usize>>>,
    properties: OnceLock<FxHashSet<String>>,
}

impl CodeSystem {
    pub fn concept(&self, code: &str) -> Option<&Concept> {
        self.concepts.get(self.position(code)?)
    }

    /// The concepts that have this display or designation, letter case and punctuation aside.
    pub fn concepts_displayed_as(&self, display: &str) -> impl Iterator<Item = &Concept> {
        let by_display = self.indexes.by_display.get_or_init(|| {
            let mut index: FxHashMap<String, Vec<usize>> = FxHashMap::default();
            for (at, concept) in self.concepts.iter().enumerate() {
                for display in &concept.displays {
                    let positions = index.entry(name_key(display)).or_default();
                    if positions.last() != Some(&at) {
                        positions.push(at);
                    }
                }
            }
            index.remove("");
            index
        });
        by_display.get(&name_key(display)).into_iter().flatten().map(|&at| &self.concepts[at])
    }

    pub fn children(&self, code: &str) -> impl Iterator<Item = &Concept> {
        let by_parent = self.indexes.by_parent.get_or_init(|| {
            let mut index: FxHashMap<String, Vec<usize>> = FxHashMap::default();
            for (at, concept) in self.concepts.iter().enumerate() {
                concept.parents.iter().for_each(|it| index.entry(it.clone()).or_default().push(at));
            }
            index
        });
        by_parent.get(code).into_iter().flatten().map(|&at| &self.concepts[at])
    }

    /// Whether any concept has this property.
    pub fn uses_property(&self, name: &str) -> bool {
        let all = || self.concepts.iter().flat_map(|it| &it.properties).map(|it| it.0.clone());
        self.indexes.properties.get_or_init(|| all().collect()).contains(name)
    }

    /// Takes over a supplement's displays and properties, unless it is for another version.
    pub(super) fn add_supplement(&mut self, supplement: Self) {
        let wanted = supplement.supplements.as_deref().and_then(|url| canonical::split(url).1);
        let versions = wanted.zip(self.version.as_deref());
        if versions.is_some_and(|(wanted, own)| !canonical::version_matches(wanted, own)) {
            return;
        }
        for addition in supplement.concepts {
            let Some(at) = self.position(&addition.code) else { continue };
            let concept = &mut self.concepts[at];
            // A concept without a display of its own takes any.
            if !concept.displays.is_empty() {
                concept.displays.extend(addition.displays);
            }
            concept.properties.extend(addition.properties);
        }
    }

    fn position(&self, code: &str) -> Option<usize> {
        let index = |key: fn(&str) -> Box<str>| {
            self.concepts.iter().enumerate().map(|(at, concept)| (key(&concept.code), at)).collect()
        };
        let exact = self.indexes.by_code.get_or_init(|| index(|code| code.into())).get(code);
        if exact.is_some() || !self.ignores_case {
            return exact.copied();
        }
        let folded =
            self.indexes.by_lower_case.get_or_init(|| index(|it| it.to_lowercase().into()));
        folded.get(&*code.to_lowercase()).copied()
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

//! What a StructureDefinition states, as facts.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::package::Stored;
use super::{Correction, Link, Literal, Memo, Profile, ValueSet, canonical, is_default};

/// A type with the elements that it adds, or a profile with what it changes in its base.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Structure {
    #[serde(skip)]
    pub url: String,
    pub name: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub title: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub version: Option<String>,
    #[serde(rename = "type")]
    pub type_name: String,
    pub kind: StructureKind,
    #[serde(default, skip_serializing_if = "is_default")]
    pub is_abstract: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub is_profile: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub base: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub contexts: Vec<ExtensionContext>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub context_invariants: Vec<Constraint>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub imposed: Vec<String>,
    #[serde(skip)]
    pub elements: Vec<ElementDefinition>,
    /// The resource that this was imported from, if it is not built in.
    #[serde(skip)]
    pub stored: Option<Stored>,
}

impl Structure {
    pub fn origin(&self) -> Arc<Origin> {
        let url = canonical::expand(&self.url).into_owned();
        let file = self.stored.as_ref().map(|stored| stored.file().to_owned());
        Arc::new(Origin { url, name: self.name.clone(), file })
    }
}

/// The definition that a rule comes from.
#[derive(Debug)]
pub struct Origin {
    pub url: String,
    pub name: String,
    pub file: Option<String>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum StructureKind {
    Primitive,
    #[default]
    Complex,
    Resource,
    Logical,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ExtensionContext {
    pub kind: ContextKind,
    pub expression: String,
    #[serde(skip)]
    pub compiled: Memo,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum ContextKind {
    Element,
    Extension,
    FhirPath,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct ElementDefinition {
    /// The steps below the root, each `name` or `name:slice`; empty for the root.
    pub id: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub min: Option<u32>,
    /// [`Self::UNBOUNDED`] stands for `*`.
    #[serde(default, skip_serializing_if = "is_default", with = "star")]
    pub max: Option<u32>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub types: Vec<TypeRef>,
    /// The path of the element whose children this one shares.
    #[serde(default, skip_serializing_if = "is_default")]
    pub content_reference: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub slicing: Option<Slicing>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub fixed: Option<Literal>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub pattern: Option<Literal>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub bindings: Vec<Binding>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub constraints: Vec<Constraint>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub min_value: Option<Box<Bound>>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub max_value: Option<Box<Bound>>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub min_length: Option<usize>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub max_length: Option<usize>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub regex: Option<String>,
    #[serde(skip)]
    pub compiled_regex: Memo,
    #[serde(default, skip_serializing_if = "is_default")]
    pub must_have_value: bool,
    /// The extensions that may stand in for a primitive's value.
    #[serde(default, skip_serializing_if = "is_default")]
    pub value_alternatives: Vec<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub is_modifier: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub xml_attribute: bool,
    /// What a narrative's language sections must be: `_no`, `_yes`, `_resource` or a language.
    #[serde(default, skip_serializing_if = "is_default")]
    pub narrative_languages: Vec<String>,
    /// How grave narrative text without a source class is.
    #[serde(default, skip_serializing_if = "is_default")]
    pub narrative_sources: Option<Severity>,
    /// The warning for an element that only the errata allow.
    #[serde(skip)]
    pub tolerated: Option<&'static str>,
}

impl ElementDefinition {
    pub const UNBOUNDED: u32 = u32::MAX;

    /// `min..max`, as the specification writes it, with the unstated ends from `base`.
    pub fn cardinality(&self, base: &Self) -> String {
        let min = self.min.or(base.min).unwrap_or(0);
        match self.max.or(base.max) {
            None | Some(Self::UNBOUNDED) => format!("{min}..*"),
            Some(max) => format!("{min}..{max}"),
        }
    }
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct TypeRef {
    pub code: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub profiles: Vec<Link<Profile>>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub targets: Vec<Link<Profile>>,
    /// Where a reference's target may be: `contained`, `referenced` or `bundled`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub aggregation: Vec<String>,
    /// `specific` or `independent`, if a reference must or must not name a version.
    #[serde(default, skip_serializing_if = "is_default")]
    pub versioning: Option<String>,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Slicing {
    #[serde(default, skip_serializing_if = "is_default")]
    pub discriminators: Vec<Discriminator>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub rules: SlicingRules,
    #[serde(default, skip_serializing_if = "is_default")]
    pub ordered: bool,
}

impl Slicing {
    /// For slices whose profile never says how to tell them apart.
    pub const NONE: &Self =
        &Self { discriminators: Vec::new(), rules: SlicingRules::Open, ordered: false };
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum SlicingRules {
    #[default]
    Open,
    OpenAtEnd,
    Closed,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Discriminator {
    pub kind: DiscriminatorKind,
    pub path: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum DiscriminatorKind {
    /// Also `pattern`, which means the same.
    Value,
    Exists,
    Type,
    Profile,
    Position,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Binding {
    pub strength: Strength,
    pub value_set: Link<ValueSet>,
    /// The binding holds only where the resource has one of these codings at its path.
    #[serde(default, skip_serializing_if = "is_default")]
    pub usage: Vec<(String, Literal)>,
    /// Whether one of an element's items is enough to meet it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub any: bool,
}

/// The strengths that can be broken. Preferred and example bindings are not kept.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Strength {
    Required,
    /// Like `Required`, but text without any coding will do.
    Maximum,
    Extensible,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Constraint {
    pub key: String,
    pub severity: Severity,
    #[serde(default, skip_serializing_if = "is_default")]
    pub best_practice: bool,
    pub message: String,
    pub expression: String,
    #[serde(skip)]
    pub correction: Option<&'static Correction>,
    #[serde(skip)]
    pub compiled: Memo,
}

/// How grave a finding is.
#[derive(
    Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    /// The resource is invalid.
    #[default]
    Error,
    /// The resource is valid, but likely not what its author meant.
    Warning,
    /// Nothing is known to be wrong.
    Info,
}

impl std::fmt::Display for Severity {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.pad(match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Info => "info",
        })
    }
}

/// A least or greatest value.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Bound {
    /// The suffix of `minValue[x]`, such as `Date` or `Quantity`.
    #[serde(rename = "type")]
    pub type_name: String,
    pub value: Literal,
}

/// Writes a maximum as the specification does: `"1"` or `"*"`.
mod star {
    use serde::{Deserialize, Deserializer, Serializer};

    use super::ElementDefinition;

    pub fn serialize<S: Serializer>(max: &Option<u32>, serializer: S) -> Result<S::Ok, S::Error> {
        match max {
            None | Some(ElementDefinition::UNBOUNDED) => serializer.serialize_str("*"),
            Some(max) => serializer.collect_str(max),
        }
    }

    pub fn deserialize<'d, D: Deserializer<'d>>(deserializer: D) -> Result<Option<u32>, D::Error> {
        Ok(Some(<&str>::deserialize(deserializer)?.parse().unwrap_or(ElementDefinition::UNBOUNDED)))
    }
}

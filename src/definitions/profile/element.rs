//! What a definition states of one element.

use serde::{Deserialize, Serialize};

use super::Profile;
use crate::definitions::{
    Binding, CompiledRegex, Constraint, Link, Literal, Severity, Slicing, Strength, is_default,
};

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
    /// The value set of a preferred or example binding, which a later profile may require.
    #[serde(default, skip_serializing_if = "is_default")]
    pub suggested: Option<String>,
    /// The strength of a binding that names no value set, and so means the inherited one.
    #[serde(default, skip_serializing_if = "is_default")]
    pub raised: Option<Strength>,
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
    pub max_decimal_places: Option<u32>,
    /// The greatest size of an attachment, in bytes.
    #[serde(default, skip_serializing_if = "is_default")]
    pub max_size: Option<u64>,
    /// The media types that an attachment may have.
    #[serde(default, skip_serializing_if = "is_default")]
    pub mime_types: Vec<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub regex: Option<String>,
    #[serde(skip)]
    pub compiled_regex: CompiledRegex,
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

/// A least or greatest value.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Bound {
    /// The suffix of `minValue[x]`, such as `Date` or `Quantity`.
    #[serde(rename = "type")]
    pub type_name: String,
    /// It has no children if the limit is given only by an expression.
    pub value: Literal,
    /// The text of the expression that computes the limit, in whatever language.
    #[serde(default, skip_serializing_if = "is_default")]
    pub expression: Option<String>,
}

/// Writes a maximum as the specification does: `"1"` or `"*"`.
mod star {
    use serde::{Deserialize, Deserializer, Serializer};

    use super::ElementDefinition;

    #[expect(clippy::ref_option, clippy::trivially_copy_pass_by_ref, reason = "serde passes it so")]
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

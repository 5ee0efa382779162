//! How the items of an element are sorted into slices.

use serde::{Deserialize, Serialize};

use super::is_default;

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

//! Where a rule comes from, and where an extension belongs.

use serde::{Deserialize, Serialize};

use super::CacheKey;

/// The definition that a rule comes from.
#[derive(Debug)]
pub struct Origin {
    pub url: String,
    pub name: String,
    pub file: Option<String>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ExtensionContext {
    pub kind: ContextKind,
    pub expression: String,
    /// The last release that it holds for, such as `4.3`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub until: Option<String>,
    /// Whether the errata add it, and HL7's validator does not.
    #[serde(skip)]
    pub hl7_rejects: bool,
    #[serde(skip)]
    pub cache_key: CacheKey,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum ContextKind {
    Element,
    Extension,
    FhirPath,
}

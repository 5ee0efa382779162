//! Invariants, and how grave it is to break a rule.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{CacheKey, Origin, is_default};

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Constraint {
    pub key: String,
    pub severity: Severity,
    #[serde(default, skip_serializing_if = "is_default")]
    pub best_practice: bool,
    /// Whether this switches off the inherited warning with its key.
    #[serde(default, skip_serializing_if = "is_default")]
    pub suppress: bool,
    pub message: String,
    pub expression: String,
    #[serde(skip)]
    pub correction: Option<&'static Correction>,
    #[serde(skip)]
    pub cache_key: CacheKey,
    /// The profile that states it, which is FHIRPath's `%profile`. A type's invariants have none.
    #[serde(skip)]
    pub declared_in: Option<Arc<Origin>>,
}

/// Where an invariant is stated is no part of what it says.
impl PartialEq for Constraint {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key
            && self.severity == other.severity
            && self.best_practice == other.best_practice
            && self.suppress == other.suppress
            && self.message == other.message
            && self.expression == other.expression
    }
}

/// A correction of the invariants with these keys and this published text.
#[derive(Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Correction {
    /// A leading `*` stands for any prefix.
    pub(super) keys: Vec<String>,
    pub published: String,
    pub(super) corrected: String,
    pub reason: String,
    pub(super) message: Option<String>,
    /// The type whose root the invariant moves to.
    pub(super) context: Option<String>,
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

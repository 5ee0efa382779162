//! Invariants, and how grave it is to break a rule.

use serde::{Deserialize, Serialize};

use super::{Memo, is_default};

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

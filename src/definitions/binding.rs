//! Ties a coded element to a value set.

use serde::{Deserialize, Serialize};

use super::{Link, Literal, ValueSet, is_default};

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
    /// Whether this holds beside the element's main binding.
    #[serde(default, skip_serializing_if = "is_default")]
    pub is_additional: bool,
    /// Set if the release is not certain to have this binding. It says why, and a miss is a warning.
    #[serde(skip)]
    pub caveat: Option<&'static str>,
}

impl Binding {
    pub(super) fn new(strength: Strength, value_set: Link<ValueSet>) -> Self {
        Self {
            strength,
            value_set,
            usage: Vec::new(),
            any: false,
            is_additional: false,
            caveat: None,
        }
    }

    pub(super) fn is_main(&self) -> bool {
        !self.is_additional && self.strength != Strength::Maximum
    }
}

/// The strengths that can be broken.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Strength {
    Required,
    /// Like `Required`, but text without any coding will do.
    Maximum,
    Extensible,
}

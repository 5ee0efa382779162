//! What a StructureDefinition states, as facts.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Constraint, ElementDefinition, ExtensionContext, Origin, canonical, is_default};

/// The abstract types whose elements the others inherit instead of restating them.
pub(super) const FOUNDATION: [&str; 5] =
    ["Element", "BackboneElement", "BackboneType", "Resource", "DomainResource"];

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
    /// How often one element may have this extension.
    #[serde(default, skip_serializing_if = "is_default")]
    pub most_uses: Option<u32>,
    /// What the importer could not read.
    #[serde(skip)]
    pub faults: Vec<String>,
    #[serde(skip)]
    pub elements: Vec<ElementDefinition>,
    /// The file that this was imported from, if it is not built in.
    #[serde(skip)]
    pub file: Option<String>,
}

impl Structure {
    pub fn origin(&self) -> Arc<Origin> {
        let url = canonical::expand(&self.url).into_owned();
        Arc::new(Origin { url, name: self.name.clone(), file: self.file.clone() })
    }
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

//! A package's `package.json`.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::document;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Manifest {
    pub name: String,
    pub version: String,
    #[serde(rename = "type")]
    pub(super) kind: String,
    /// What the URLs of the package's definitions start with.
    pub canonical: Option<String>,
    pub fhir_versions: Vec<String>,
    pub dependencies: BTreeMap<String, String>,
}

impl Manifest {
    pub fn parse(bytes: Vec<u8>) -> serde_json::Result<Self> {
        serde_json::from_str(&document::decode(bytes).0)
    }

    /// Tells a FHIR package from any other npm package.
    pub fn is_for_fhir(&self) -> bool {
        self.is_core()
            || !self.fhir_versions.is_empty()
            || self.dependencies.keys().any(|it| it.starts_with("hl7.fhir."))
    }

    pub(super) fn is_core(&self) -> bool {
        matches!(self.kind.to_lowercase().as_str(), "core" | "fhir.core")
            && !self.name.ends_with(".expansions")
    }
}

//! Validators, set up in one call.

use std::fmt::Display;
use std::fs;

use ebm_validate::{Builder, Validator};
use serde_json::Value;

use super::{Outcome, profile};

pub struct Checker(pub Validator);

impl Checker {
    pub fn new(builder: Builder) -> Self {
        Self(builder.build().unwrap())
    }

    /// Loads a folder of these files, each a name and its text, as a guide.
    pub fn with_files(
        builder: Builder,
        files: impl IntoIterator<Item = (impl AsRef<str>, String)>,
    ) -> Self {
        let folder = tempfile::tempdir().unwrap();
        for (name, text) in files {
            fs::write(folder.path().join(name.as_ref()), text).unwrap();
        }
        Self::new(builder.guide(folder.path()))
    }

    /// Loads definitions as a guide, each in a file that is named after its id.
    pub fn with_definitions(builder: Builder, definitions: &[Value]) -> Self {
        let file = |it: &Value| (format!("{}.json", it["id"].as_str().unwrap()), it.to_string());
        Self::with_files(builder, definitions.iter().map(file))
    }

    /// Validates text as it is, or a JSON value with one member on each line.
    pub fn check(&self, resource: impl Display) -> Outcome {
        let text = format!("{resource:#}");
        Outcome { report: self.0.validate("input", text.as_str()), text }
    }
}

pub fn pinned(version: &str) -> Builder {
    Validator::builder().fhir_version(version)
}

pub fn detecting() -> Checker {
    Checker::new(Validator::builder())
}

pub fn release(version: &str) -> Checker {
    Checker::new(pinned(version))
}

pub fn r5() -> Checker {
    release("r5")
}

/// Applies a built-in profile, in whichever release fits.
pub fn built_in(profile: &str) -> Checker {
    Checker::new(Validator::builder().profile(profile))
}

/// Knows these R5 definitions, and applies none unasked.
pub fn knowing(definitions: &[Value]) -> Checker {
    Checker::with_definitions(pinned("r5"), definitions)
}

/// Applies the first of these R5 definitions, and knows the rest.
pub fn applying(definitions: &[Value]) -> Checker {
    let url = definitions[0]["url"].as_str().unwrap();
    Checker::with_definitions(pinned("r5").profile(url), definitions)
}

/// Applies one R5 profile with this differential.
pub fn constraining(type_name: &str, elements: Value) -> Checker {
    applying(&[profile("main", type_name, elements)])
}

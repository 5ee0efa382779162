//! The package's `Settings`, as the library's builder.

use std::path::PathBuf;

use ebm_validate::{Builder, Severity};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::Error;

#[derive(FromPyObject)]
pub struct Settings {
    fhir_version: Option<String>,
    profiles: Vec<String>,
    guides: Vec<Guide>,
    package_cache: Option<PathBuf>,
    config: Option<PathBuf>,
    best_practice: Option<bool>,
    check_references: Option<bool>,
    ignore: Vec<String>,
    severity: Vec<(String, String)>,
    severities: Option<String>,
}

#[derive(FromPyObject)]
enum Guide {
    Bytes(PyBackedBytes),
    Path(PathBuf),
}

impl Settings {
    pub fn into_builder(self) -> PyResult<Builder> {
        let mut builder = Builder::default();
        builder = self.fhir_version.into_iter().fold(builder, Builder::fhir_version);
        builder = self.profiles.into_iter().fold(builder, Builder::profile);
        builder = self.package_cache.into_iter().fold(builder, Builder::package_cache);
        builder = self.config.into_iter().fold(builder, Builder::config);
        builder = self.best_practice.into_iter().fold(builder, Builder::best_practice);
        builder = self.check_references.into_iter().fold(builder, Builder::check_references);
        builder = self.ignore.into_iter().fold(builder, Builder::ignore);
        for (index, guide) in self.guides.into_iter().enumerate() {
            builder = match guide {
                Guide::Bytes(bytes) => {
                    builder.guide_from_bytes(format!("guides[{index}]"), &*bytes)
                }
                Guide::Path(path) => builder.guide(path),
            };
        }
        for (rule, name) in self.severity {
            builder = builder.severity(rule, severity(&name)?);
        }
        match self.severities.as_deref() {
            None => Ok(builder),
            Some(whose @ ("default" | "hl7")) => Ok(builder.hl7_severities(whose == "hl7")),
            Some(other) => {
                Err(Error::new_err(format!("severities are default or hl7, not {other:?}")))
            }
        }
    }
}

fn severity(name: &str) -> PyResult<Severity> {
    serde_json::from_value(name.into())
        .map_err(|_| Error::new_err(format!("a severity is error, warning or info, not {name:?}")))
}

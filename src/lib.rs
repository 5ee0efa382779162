//! A fast, offline FHIR profile validator for HL7's Evidence Based Medicine guide.
//!
//! ```
//! use ebm_validate::Validator;
//!
//! let validator = Validator::builder().profile("single-study-evidence").build()?;
//! let report = validator.validate("trial.json", r#"{"resourceType": "Evidence", "status": "active"}"#);
//!
//! assert!(!report.is_valid());
//! assert!(report.issues.iter().any(|issue| issue.message.starts_with("synthesisType is missing")));
//! # Ok::<(), ebm_validate::Error>(())
//! ```
//!
//! [`Validator`] validates and fixes resources, and [`Expression`] evaluates FHIRPath on them.
//!
//! With default features off, this is the engine alone, which builds for WebAssembly. The feature
//! `project` adds `Builder::config`, and `cli` the command.

// Shared types have a few fields and methods that only the command or the editor reads. A `cfg` on
// each would clutter the engine, so what is unused is judged in the full build.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

// Each module uses only those before it, and a test holds them to that.

mod wording;

mod matcher;

mod document;

mod stream;

mod definitions;

mod element;

mod terminology;

mod fhirpath;

mod diagnostic;

mod checks;

mod evidence;

mod engine;

mod edit;

mod table;

#[cfg(feature = "project")]
mod project;

#[cfg(feature = "net")]
mod net;

mod run;

mod manual;

mod report;

mod language;

mod api;

#[cfg(feature = "lsp")]
mod lsp;

#[cfg(feature = "server")]
mod server;

#[cfg(feature = "cli")]
mod cli;

pub use api::*;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::run_command_line;
pub use definitions::Severity;
pub use diagnostic::{Applicability, Issue, Report};

/// Runs the examples of the manual's page as tests.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;

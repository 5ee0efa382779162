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
//! [`Validator`] validates resources, and [`Expression`] evaluates FHIRPath on them.

mod api;
mod cli;
mod definitions;
mod document;
mod element;
mod fhirpath;
mod matcher;
#[cfg(feature = "net")]
mod net;
mod report;
mod terminology;
mod validate;
mod wording;

pub use api::{Builder, Error, Expression, Item, Validator};
#[doc(hidden)]
pub use cli::run_command_line;
pub use definitions::Severity;
pub use validate::{Issue, Report};

//! What is found: the table of rules; a finding, its labels and its fix; a report.

mod finding;
mod fix;
mod kind;
mod report;
mod rule;
pub mod rules;
mod serialise;
mod tidy;

pub use finding::{Finding, KINDS, Label, Setting};
pub use fix::{Applicability, Edit, Fix};
pub(crate) use kind::declare_findings;
pub use kind::{FindingKind, Kinds};
pub use report::{Issue, Report, without_indexes};
pub use rule::Rule;

//! What is found: the table of rules; a finding, its labels and its fix; a report.

mod finding;
mod fix;
mod kind;
mod listing;
mod report;
mod rule;
pub mod rules;
mod serialise;
mod summary;
pub mod text;
mod tidy;

pub use finding::{Finding, Identified, KINDS, Label, Setting};
pub use fix::{Applicability, Edit, Fix};
pub(crate) use kind::declare_findings;
pub use kind::{FindingKind, Kinds};
pub use listing::{FileFindings, Group, Listed, Mistake};
pub use report::{Issue, Report};
pub use rule::Rule;
pub use summary::{BaselineTotals, Summary};

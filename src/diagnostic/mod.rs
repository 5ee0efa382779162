//! What is found: a finding with its kind, its labels and its fix; a report; the totals of a run.

mod finding;
mod fix;
mod kind;
mod listing;
mod report;
mod serialise;
mod summary;
pub mod text;
mod tidy;

pub use finding::{Finding, KINDS, Label, Setting};
pub use fix::{Applicability, Edit, Fix};
pub(crate) use kind::declare_findings;
pub use kind::{FindingKind, Kinds};
pub use listing::{FileFindings, Group, Listed, Mistake};
pub use report::{Issue, Report};
pub use summary::{BaselineTotals, Summary};

//! What is found: the table of rules; a finding, its labels and its fix; a report.

mod finding;
mod fix;
mod report;
mod rule;
pub mod rules;
mod serialise;
mod tidy;

pub use finding::{Finding, Label};
pub use fix::{Applicability, Edit, Fix};
pub use report::{Issue, Report, without_indexes};
pub use rule::Rule;

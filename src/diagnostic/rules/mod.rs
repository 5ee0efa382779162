//! The table of rules. A check names a rule by its static, so a misspelt id does not compile, and
//! a rule that is left out of its file's `TABLE` fails a test.

mod authoring;
mod conformance;
mod editing;
mod evidence_across;
mod evidence_limits;
mod evidence_resource;
mod evidence_statistic;
mod form;
mod run;
mod upgrade;

pub use authoring::*;
pub use conformance::*;
pub use editing::*;
pub use evidence_across::*;
pub use evidence_limits::*;
pub use evidence_resource::*;
pub use evidence_statistic::*;
pub use form::*;
pub use run::*;
pub use upgrade::*;

use super::rule::Rule;

/// In the order of the manual.
pub fn all() -> impl Iterator<Item = &'static Rule> + Clone {
    let tables = [
        form::TABLE,
        conformance::TABLE,
        authoring::TABLE,
        run::TABLE,
        editing::TABLE,
        upgrade::TABLE,
        evidence_limits::TABLE,
        evidence_statistic::TABLE,
        evidence_resource::TABLE,
        evidence_across::TABLE,
    ];
    tables.into_iter().flatten().copied()
}

/// `None` for the key of an invariant.
pub fn find(id: &str) -> Option<&'static Rule> {
    all().find(|rule| rule.id == id)
}

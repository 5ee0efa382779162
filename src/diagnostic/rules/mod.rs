//! The table of rules. A check names a rule by its static, so a misspelt id does not compile, and
//! a rule that is left out of its file's `TABLE` fails a test.

mod conformance;
mod editing;
mod form;
mod run;

pub use conformance::*;
pub use editing::*;
pub use form::*;
pub use run::*;

use super::rule::Rule;

/// In the order of the manual.
pub fn all() -> impl Iterator<Item = &'static Rule> + Clone {
    let tables = [form::TABLE, conformance::TABLE, run::TABLE, editing::TABLE];
    tables.into_iter().flatten().copied()
}

/// `None` for the key of an invariant.
pub fn find(id: &str) -> Option<&'static Rule> {
    all().find(|rule| rule.id == id)
}

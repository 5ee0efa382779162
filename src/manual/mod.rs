//! Every kind of finding, as `explain`, SARIF and the editor describe it.

use std::sync::LazyLock;

use crate::diagnostic::{self, FindingKind, Kinds};
use crate::{checks, edit, engine, evidence, run};

const ALL: Kinds = Kinds::All(&[
    engine::KINDS,
    checks::KINDS,
    diagnostic::KINDS,
    run::KINDS,
    edit::KINDS,
    evidence::KINDS,
]);

/// In the order of their ids.
pub fn kinds() -> &'static [&'static FindingKind] {
    static SORTED: LazyLock<Vec<&FindingKind>> = LazyLock::new(|| {
        let mut kinds = ALL.to_vec();
        kinds.sort_by_key(|kind| (kind.rule(), kind.id));
        kinds
    });
    &SORTED
}

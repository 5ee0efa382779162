//! Files and settings to results in order. Every front turns its requests into calls on a [`Run`].

#[cfg(feature = "project")]
mod cache;
mod conclusion;
mod conversion;
mod expectations;
mod file;
mod fixing;
mod inputs;
mod links;
mod panics;
mod resources;
mod settings;
mod store;
mod threads;
mod validation;

use std::sync::LazyLock;

#[cfg(feature = "project")]
pub use self::cache::Cache;
pub use self::conclusion::{Conclusion, Gathering, Verdict};
#[cfg(feature = "project")]
pub use self::file::each_file_once;
pub use self::file::{ByteCount, File, Files};
#[cfg(feature = "project")]
pub use self::fixing::{Draft, NotFixed};
pub use self::links::{LinkIndex, Links};
pub use self::panics::{catch_panic, with_stack};
pub use self::settings::{OpenError, Run};
pub use self::threads::{for_each_in_order, thread_count};
pub use self::validation::Options;
use crate::diagnostic::{self, FindingKind, Kinds};
use crate::{checks, edit, engine, evidence};

pub const KINDS: Kinds = Kinds::All(&[expectations::KINDS, panics::KINDS]);

/// Every kind of finding that a run can give, in the order of their ids.
pub fn kinds() -> &'static [&'static FindingKind] {
    const ALL: Kinds = Kinds::All(&[
        engine::KINDS,
        checks::KINDS,
        diagnostic::KINDS,
        edit::KINDS,
        evidence::KINDS,
        KINDS,
    ]);
    static SORTED: LazyLock<Vec<&FindingKind>> = LazyLock::new(|| {
        let mut kinds = ALL.to_vec();
        kinds.sort_by_key(|kind| (kind.rule(), kind.id));
        kinds
    });
    &SORTED
}

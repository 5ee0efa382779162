//! Inputs to reports: release detection, the passes, ignores and severities. Every front runs this.

mod bind;
mod detect;
mod input;
mod passes;
mod policy;
mod resembled;
mod rivals;
mod setup;
mod untyped;
mod usage;
mod validate;
mod wanted;

use std::sync::Arc;

pub use self::input::*;
pub use self::policy::*;
pub use self::setup::{Guide, Setup, SetupError};
pub use self::validate::Across;
pub use self::wanted::Wanted;
use crate::checks::remote::Terminology;
use crate::checks::{Compiled, Options, Session};
use crate::definitions::{Catalogue, Release};
use crate::diagnostic::Kinds;

pub const KINDS: Kinds = Kinds::All(&[input::KINDS, untyped::KINDS, passes::KINDS, rivals::KINDS]);

pub struct Engine {
    pub catalogue: Catalogue,
    compiled: Compiled,
    /// The index of the release to use; `None` to detect each file's.
    pub pinned: Option<usize>,
    pub profiles: Vec<Arc<Wanted>>,
    pub options: Options,
    pub policy: Policy,
    /// Asked about the codes that cannot be judged offline, if the front gives one.
    pub server: Option<Box<dyn Terminology>>,
}

impl Engine {
    pub fn session(&self) -> Session<'_> {
        Session::new(&self.catalogue, &self.compiled, self.options)
    }

    /// The pinned release, or else all of them, each with its index.
    pub fn releases_in_use(&self) -> impl Iterator<Item = (usize, &Release)> {
        let all = self.catalogue.releases().iter().enumerate();
        all.filter(|(index, _)| self.pinned.is_none_or(|pinned| pinned == *index))
    }

    /// The pinned release, or else the one that is tried first.
    pub fn default_release(&self) -> &Release {
        &self.catalogue.releases()[self.pinned.unwrap_or(0)]
    }
}

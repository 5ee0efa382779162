//! Carries a resource to another release, and changes no more of its text than that takes.
//!
//! The resource is read as a [draft](crate::element::Draft). Going up from R5 or a ballot, the
//! one-way `steps` bring it in line with each later edition of the guide. In either direction, a
//! `pass` then fits it to the definitions of the new release, and keeps what has no place there in
//! cross-version `extensions`. The `route` chooses these, and the `converter` validates the result.

mod content;
mod converter;
mod errors;
mod extensions;
mod file;
mod leftovers;
mod mode;
mod notes;
mod origin;
mod pass;
mod plan;
mod route;
mod set_aside;
mod steps;
mod transaction;

pub use converter::{Converter, Goal, Outcome, Verdict};
pub use file::FileOutcome;
pub use mode::Mode;
pub use transaction::{Put, Transaction};

use crate::diagnostic::Kinds;

pub const KINDS: Kinds = Kinds::All(&[
    converter::KINDS,
    extensions::KINDS,
    leftovers::KINDS,
    pass::KINDS,
    route::KINDS,
    steps::KINDS,
]);

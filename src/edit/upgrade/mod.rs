//! Carries a resource to a later release, and changes no more of its text than that takes.
//!
//! The text is read into `element`s, which the steps of the `plan` rearrange in one `walk` for each
//! release on the way. They are written back in the old layout, and the result is validated.

mod element;
mod errors;
mod json;
mod leftovers;
mod output;
mod plan;
mod remarks;
mod upgrader;
mod walk;
mod xml;

pub use upgrader::{Upgrader, Verdict};

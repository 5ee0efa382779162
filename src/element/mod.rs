//! A document bound to the types of one release: the tree that FHIRPath and the checks walk.
//!
//! Binding hides how JSON and XML differ. What does not fit the types is kept as mismatches, whose
//! number also tells which release a file is written in.

mod address;
mod bind;
mod child_names;
mod json;
mod mismatch;
mod node;
mod resolve;
mod to_json;
mod xml;

pub use address::{RestUrl, is_id, stated_type, type_in_url};
pub use bind::MARKER;
pub use child_names::ChildNames;
pub use mismatch::{Mismatch, MismatchKind};
pub use node::{Node, Run, Tree};
pub use resolve::{Place, Resolution, Resolver, canonical_name, relative_name};

//! A document bound to the types of one release: the tree that FHIRPath and the checks walk.
//!
//! Binding hides how JSON and XML differ. What does not fit the types is kept as mismatches, whose
//! number also tells which release a file is written in.
#![expect(clippy::inline_always, reason = "binding and finding a child are the hottest code")]

mod address;
mod bind;
mod child_names;
mod draft;
mod json;
mod mismatch;
mod node;
mod resolve;
mod write;
mod xml;

pub use address::{RestUrl, is_id, stated_type, type_in_url, without_version};
pub use bind::RESOURCE_DEFINITION;
pub use child_names::ChildNames;
pub use draft::{Draft, Home, Types};
pub use mismatch::{Mismatch, MismatchKind};
pub use node::{Node, Nodes, Tree};
pub use resolve::{Place, Resolution, Resolver, canonical_name, find_contained, relative_name};
pub use write::{literal_json, resource_as_xml};

//! A document bound to the types of one release: the tree that FHIRPath and the checks walk.
//!
//! Binding hides how JSON and XML differ. What does not fit the types is kept as misfits, whose
//! number also tells which release a file is written in.

mod bind;
mod json;
mod misfit;
mod node;
mod to_json;
mod xml;

pub use misfit::{Misfit, MisfitKind};
pub use node::{Node, Run, Tree};

//! From JSON to elements, and back to JSON that is laid out as it was.

mod members;
mod read;
mod write;

pub use read::read;
pub use write::write;

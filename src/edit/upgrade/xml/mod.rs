//! From XML to elements, and back to XML that is laid out as it was, with its comments.

mod anatomy;
mod margins;
mod read;
mod write;

pub use read::read;
pub use write::write;

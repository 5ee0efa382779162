//! How much of anything is read.

/// The deepest nesting of JSON values or XML elements that is read.
pub const MAX_DEPTH: usize = 256;

/// The largest file that is read. It keeps every offset within a `u32`.
pub const MAX_BYTES: usize = 256 << 20;

/// The most values, elements and attributes in one resource. It bounds the memory of its tree.
pub const MAX_NODES: usize = 10_000_000;

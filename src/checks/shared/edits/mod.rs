//! No longer used.

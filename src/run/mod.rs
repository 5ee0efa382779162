//! Inputs and settings to results in order. Every front is built on this.

pub const KINDS: crate::diagnostic::Kinds = crate::diagnostic::Kinds::All(&[]);

//! Faults that other validators have had, or that the published definitions invite.

mod errata;
mod invariants;
mod json_and_primitives;
mod patterns_and_slices;
mod references_bindings_extensions;
mod slips;

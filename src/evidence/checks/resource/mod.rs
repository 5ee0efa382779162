//! Checks on other parts of a resource than its statistics.

pub mod certainty;
pub mod identifier_form;

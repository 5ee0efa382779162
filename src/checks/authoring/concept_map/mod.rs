//! A ConceptMap against the code systems and value sets that it maps between.

pub mod codes;
pub mod properties;

//! One file for each check.

pub(super) mod attachment;
pub(super) mod binding;
pub(super) mod bounds;
pub(super) mod bundle;
pub(super) mod bundle_links;
pub(super) mod cardinality;
pub(super) mod coding;
pub(super) mod contained;
pub(super) mod extension;
pub(super) mod facets;
pub(super) mod identifier;
pub(super) mod implied;
pub(super) mod invariant;
pub(super) mod misfit;
pub(super) mod narrative;
pub mod pattern;
pub(super) mod primitive;
pub(super) mod profile;
pub(super) mod reference;
pub(super) mod target;

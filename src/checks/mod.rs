//! Is this valid FHIR, and does it meet its profiles: one file for each check.
//!
//! A check takes an element and a `Context`, and reports. It imports no other check: what two
//! share is in `shared/`, and it asks the context whether something conforms. `registry.rs` lists
//! the checks on types, and `facets.rs` those on what a definition says of each item.

mod context;
mod facets;
mod profile;
mod registry;
pub mod remote;
mod shared;
mod walk;

mod absolute_uri;
mod attachment;
mod authoring;
mod binding;
mod bounds;
mod bundle;
mod bundle_links;
mod canonical_target;
mod cardinality;
mod coding;
mod contained;
mod declared;
mod display;
mod duplicates;
mod earlier_edition;
mod element_id;
mod extension;
mod guide_dependency;
mod identifier;
mod implied;
mod invariant;
mod language;
mod marker;
mod measure;
mod meta;
mod misfit;
mod narrative;
mod narrative_controls;
mod operation_profile;
mod other_release_code;
mod pattern;
mod placeholder;
mod primitive;
mod reference;
mod reference_form;
mod reference_type;
mod remote_code;
mod search_parameter;
mod slicing;
mod structure_map;
mod system;
mod target;
mod text_link;
mod type_profile;
mod unlisted_code;
mod unusual_value;
mod xml_instruction;

pub use context::{Options, Session};
pub use shared::literal::literal_as_json;
pub use shared::profiles::declared_profiles;
pub use shared::releases::unknown_resource_type;
pub use walk::{check_file, context};
#[cfg(feature = "lsp")]
pub use {
    extension::may_extend,
    implied::implied_profiles,
    shared::profiles::{allowed_type, extension_url},
    slicing::slice_of,
};

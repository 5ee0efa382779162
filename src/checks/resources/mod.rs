//! The specification's prose rules for single types of resource.

pub mod bundle;
pub mod bundle_links;
pub mod guide_dependency;
pub mod measure;
pub mod operation_profile;
pub mod search_parameter;
pub mod structure_map;

use crate::diagnostic::Kinds;

pub const KINDS: Kinds = Kinds::All(&[]);

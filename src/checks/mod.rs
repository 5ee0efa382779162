//! Is this valid FHIR, and does it meet its profiles: a folder for each subject.
//!
//! A check takes an element and a `Context`, and reports. It never looks at what other checks
//! found. Each file declares the kinds of finding that it reports, and what several subjects need is
//! in `shared/`. `walk.rs` visits each element, and `registry.rs` lists the checks for each type.

mod context;
mod registry;
mod shared;
mod walk;

mod authoring;
mod codes;
mod datatypes;
mod extension;
mod profiles;
mod references;
mod resources;
mod structure;

pub use codes::remote;
pub use context::{Compiled, Options, Session};
pub use extension::may_extend;
pub use profiles::implied::implied_profiles;
pub use profiles::slicing::slice_of;
pub use shared::literal::matches as matches_literal;
pub use shared::profiles::{allowed_type, declared_profiles, extension_url};
pub use shared::releases::unknown_resource_type;
pub use structure::placeholder;
pub use walk::{check_file, context};

use crate::diagnostic::Kinds;

pub const KINDS: Kinds = Kinds::All(&[
    structure::KINDS,
    datatypes::KINDS,
    codes::KINDS,
    references::KINDS,
    resources::KINDS,
    profiles::KINDS,
    extension::KINDS,
    authoring::KINDS,
    shared::KINDS,
]);

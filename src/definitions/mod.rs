//! The model of types, profiles and value sets, and where they come from.

mod binding;
mod builtin;
pub mod canonical;
mod catalogue;
mod codes;
mod compiled;
mod constraint;
mod errata;
mod expansion;
mod identity;
mod import;
mod key_hash;
mod lazy;
mod literal;
mod name;
mod oddity;
mod origin;
pub mod package;
mod profile;
mod record;
#[cfg(feature = "cli")]
mod regenerate;
mod release;
mod shape;
mod slicing;
mod stored;
mod structure;
mod widening;

pub use binding::{Binding, Strength};
pub use catalogue::{Catalogue, UnknownRelease};
pub use codes::{CodeSystem, Concept, Content, Criteria, Filter, ValueSet};
pub use compiled::{Cache, CacheKey, KeyCounter};
pub use constraint::{Constraint, Correction, Severity};
pub use identity::Identity;
pub use lazy::{CompiledRegex, Link};
pub use literal::Literal;
pub use name::Name;
pub use origin::{ContextKind, ExtensionContext, Origin};
pub use package::Listing;
pub use profile::{Bound, ElementDefinition, Profile, Rule, TypeRef};
#[cfg(feature = "cli")]
pub use regenerate::regenerate;
pub use release::Release;
pub use shape::{Field, Form, Role, Shape, Variant};
pub use slicing::{Discriminator, DiscriminatorKind, Slicing, SlicingRules};
pub use stored::Stored;
pub use structure::{Structure, StructureKind};

/// Lets serde leave out what has its default value.
fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

//! The model of types, profiles and value sets, and where they come from.

mod builtin;
pub mod canonical;
mod catalogue;
mod codes;
mod errata;
mod identity;
mod import;
mod inheritance;
mod lazy;
mod literal;
mod name;
pub mod package;
mod profile;
mod record;
mod regenerate;
mod release;
mod rule;
mod shape;
mod structure;

#[cfg(test)]
mod expansion_tests;

pub use catalogue::{Catalogue, UnknownRelease};
pub use codes::{CodeSystem, Concept, Content, Criteria, Filter, ValueSet};
pub use errata::Correction;
pub use identity::Identity;
pub use lazy::{Link, Memo};
pub use literal::Literal;
pub use name::Name;
pub use package::Listing;
pub use profile::Profile;
pub use regenerate::regenerate;
pub use release::Release;
pub use rule::Rule;
pub use shape::{Additional, Field, Form, Role, Shape, Variant};
pub use structure::{
    Binding, Bound, Constraint, ContextKind, Discriminator, DiscriminatorKind, ElementDefinition,
    ExtensionContext, Origin, Severity, Slicing, SlicingRules, Strength, Structure, StructureKind,
    TypeRef,
};

/// Lets serde leave out what has its default value.
fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

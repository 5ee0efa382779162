//! A StructureDefinition against itself, and a profile's differential against its base.

mod binding;
mod cardinality;
mod claims;
mod definition;
mod extension;
mod header;
mod inherited;
mod invariants;
mod placement;
mod properties;
mod slicing;
mod types;
mod values;

use self::definition::Definition;
use crate::checks::context::Context;
use crate::diagnostic::Kinds;
use crate::element::Node;

pub const KINDS: Kinds = Kinds::All(&[
    binding::KINDS,
    cardinality::KINDS,
    claims::KINDS,
    definition::KINDS,
    extension::KINDS,
    header::KINDS,
    invariants::KINDS,
    placement::KINDS,
    properties::KINDS,
    slicing::KINDS,
    types::KINDS,
    values::KINDS,
]);

/// Each reports on one aspect of the definition.
const PARTS: [for<'a> fn(&mut Context<'_, 'a>, &Definition<'a>); 9] = [
    binding::check,
    cardinality::check,
    claims::check,
    extension::check,
    invariants::check,
    properties::check,
    slicing::check,
    types::check,
    values::check,
];

pub fn check<'a>(context: &mut Context<'_, 'a>, node: Node<'a>) {
    let Some(release) = header::release_of(context, node) else { return };
    let base = header::check(context, node, release);
    let elements = placement::place(context, node, release, base);
    let definition = Definition { node, release, base, elements };
    for part in PARTS {
        part(context, &definition);
    }
}

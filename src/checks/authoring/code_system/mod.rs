//! A CodeSystem against itself, and against the system that it supplements.

pub mod content;
pub mod declarations;
pub mod properties;
pub mod supplement;

use crate::diagnostic::Kinds;
use crate::element::Node;

pub const KINDS: Kinds =
    Kinds::All(&[content::KINDS, declarations::KINDS, properties::KINDS, supplement::KINDS]);

/// The concepts of this CodeSystem, at any depth.
fn concepts(system: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let all = system.descendants().filter(|it| it.shape().path == "CodeSystem.concept");
    all.filter(move |it| it.resource() == system)
}

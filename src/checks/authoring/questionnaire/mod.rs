//! A Questionnaire against itself, and against the Questionnaire that it derives from.

pub mod conditions;
pub mod derivation;
pub mod values;

use crate::diagnostic::Kinds;
use crate::element::Node;

pub const KINDS: Kinds = Kinds::All(&[conditions::KINDS, derivation::KINDS, values::KINDS]);

/// The items of this Questionnaire, at any depth.
fn items(questionnaire: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let items = questionnaire.descendants().filter(|it| it.name() == "item");
    items.filter(move |it| it.resource() == questionnaire)
}

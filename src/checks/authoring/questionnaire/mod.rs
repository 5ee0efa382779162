//! A Questionnaire against itself, and against the form that it derives from.

pub mod conditions;
pub mod derivation;
pub mod values;

use crate::element::Node;

/// The items of this Questionnaire, at any depth.
fn items(questionnaire: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let items = questionnaire.descendants().filter(|it| it.name() == "item");
    items.filter(move |it| it.resource() == questionnaire)
}

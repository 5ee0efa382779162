//! The words of a CodeableConcept, and of what has a description and notes.

use crate::element::Node;

/// What to show for a concept: its text, or else a display.
pub(super) fn label(concept: Node<'_>) -> Option<&str> {
    let of_codings = |name| concept.all("coding").find_map(|coding| coding.text_of(name));
    concept.text_of("text").or_else(|| of_codings("display")).or_else(|| of_codings("code"))
}

/// An element's description, then its notes.
pub(super) fn prose(node: Node<'_>) -> impl Iterator<Item = &str> {
    let notes = node.all("note").filter_map(|note| note.text_of("text"));
    node.text_of("description").into_iter().chain(notes)
}

/// Every code and text below an element.
pub(super) fn words_within(node: Node<'_>) -> impl Iterator<Item = &str> {
    node.descendants().filter(|it| !matches!(it.name(), "system" | "url")).filter_map(Node::text)
}

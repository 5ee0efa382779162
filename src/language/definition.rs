//! Finds what a reference, a canonical URL or a `goalId` names.

use std::sync::Arc;

use super::EditedText;
use super::view::inspect;
use crate::definitions::{Form, Role};
use crate::document::{Source, Span};
use crate::element::{Node, Resolution};

pub struct Target {
    /// `None` for the document itself.
    pub other_file: Option<Arc<Source>>,
    pub span: Span,
}

pub fn definition(edited: EditedText, offset: u32) -> Option<Target> {
    inspect(edited, |view| {
        let here = |node: Node| Target { other_file: None, span: view.in_editor(name_of(node)) };
        let (node, _) = view.element_at(offset)?;
        if node.name() == "goalId" {
            let is_named = |goal: &Node| goal.text_of("id") == node.text();
            return node.resource().all("goal").find(is_named).map(here);
        }
        let address = address_at(node)?;
        match view.session.resolver.resolve(node, address) {
            Resolution::Found(found, _) | Resolution::Ambiguous(found) => Some(here(found)),
            Resolution::Absent => {
                let found = (edited.resources)().into_iter().find(|it| it.is_named(address))?;
                Some(Target { other_file: Some(Arc::clone(&found.source)), span: found.span })
            }
        }
    })
}

/// Any part of a Reference leads where its `reference` does.
fn address_at(node: Node<'_>) -> Option<&str> {
    let reference = node.lineage().take(2).find(|it| it.role() == Role::Reference);
    match (reference, node.shape().form) {
        (Some(reference), _) => reference.text_of("reference"),
        (None, Some(Form::Canonical | Form::Uri)) => node.text(),
        (None, _) => None,
    }
}

fn name_of(node: Node) -> Span {
    node.child("id").unwrap_or(node).span()
}

//! A response beside its Questionnaire, and one answer beside its question.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use crate::checks::authoring::shared::questionnaire::{Item, Questionnaire};
use crate::checks::authoring::shared::typed_value::TypedValue;
use crate::checks::context::{Context, library};
use crate::definitions::{Severity, ValueSet};
use crate::diagnostic::{Finding, FindingKind};
use crate::element::{Node, find_contained};
use crate::wording::quote;

pub struct Response<'f, 'a> {
    pub questionnaire: &'f Questionnaire<'f>,
    pub node: Node<'a>,
    /// The response's items, under each element that encloses them and their `linkId`.
    within: FxHashMap<(Node<'a>, &'a str), Vec<Node<'a>>>,
}

impl<'f, 'a> Response<'f, 'a> {
    pub fn new(questionnaire: &'f Questionnaire<'f>, response: Node<'a>) -> Self {
        let mut within: FxHashMap<_, Vec<Node>> = FxHashMap::default();
        let items = response.descendants().filter(|it| it.name() == "item");
        for item in items.filter(|it| it.resource() == response) {
            let Some(link_id) = item.text_of("linkId") else { continue };
            for outer in item.lineage() {
                within.entry((outer, link_id)).or_default().push(item);
            }
        }
        Self { questionnaire, node: response, within }
    }

    /// The answers to a question, as seen from `holder`. Within a group that repeats, only those
    /// of the same repetition count.
    pub fn answers_to(&self, question: &Item, holder: Node<'a>) -> Vec<TypedValue<'a>> {
        let has_question = |node: &Node| {
            let is_answer = node.name() == "answer";
            let item = if is_answer { node.parent() } else { Some(*node) };
            item.and_then(|it| self.questionnaire.find(it.text_of("linkId")?)).is_some_and(
                |outer| {
                    self.questionnaire.encloses(outer, question)
                        || outer.index == question.index && !is_answer
                },
            )
        };
        let scope = holder.lineage().find(has_question).unwrap_or(self.node);
        let items = self.within.get(&(scope, question.link_id)).into_iter().flatten();
        let answers = items.flat_map(|item| item.all("answer"));
        answers.filter_map(|answer| TypedValue::of(answer.content()?, "value")).collect()
    }

    /// Makes a warning of what need only hold once the response is complete.
    pub fn once_complete(&self, finding: Finding) -> Finding {
        match self.node.text_of("status") {
            Some("completed" | "amended") => finding,
            _ => finding.severity(Severity::Warning),
        }
    }

    pub fn value_set(&self, context: &Context<'_, 'a>, url: &str) -> Option<Cow<'a, ValueSet>> {
        match find_contained(self.questionnaire.raw, "ValueSet", url) {
            Some(contained) => Some(Cow::Owned(ValueSet::read(contained))),
            None => library::value_set(context, self.node, url),
        }
    }
}

/// An answer's value, which is of a type that its question takes.
pub struct Answer<'f, 'a> {
    pub response: &'f Response<'f, 'a>,
    pub question: &'f Item<'f>,
    pub node: Node<'a>,
    pub value: TypedValue<'a>,
}

impl Answer<'_, '_> {
    /// A finding whose message goes on from "the answer to such a question".
    pub fn finding(&self, kind: &FindingKind, predicate: impl std::fmt::Display) -> Finding {
        let message = format!("the answer to {} {predicate}", quote(self.question.link_id));
        Finding::new(kind, self.node, message).aspect(kind.id)
    }
}

/// A finding that points at the item's `linkId`, by which its author knows it.
pub fn at_link_id(kind: &FindingKind, item: Node, message: String) -> Finding {
    let span = item.child("linkId").unwrap_or(item).span();
    Finding::new(kind, item, message).at(span).aspect(kind.id)
}

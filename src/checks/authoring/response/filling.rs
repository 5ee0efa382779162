//! A response beside its form, and one answer beside its question.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use crate::checks::authoring::form::{Datum, Form, Item};
use crate::checks::authoring::shared::{library, raw};
use crate::checks::context::Context;
use crate::definitions::{Severity, ValueSet};
use crate::diagnostic::{Finding, rules};
use crate::element::Node;
use crate::wording::quote;

pub struct Filling<'f, 'a> {
    pub form: &'f Form<'f>,
    pub response: Node<'a>,
    /// The response's items, under each element that encloses them and their `linkId`.
    within: FxHashMap<(Node<'a>, &'a str), Vec<Node<'a>>>,
}

impl<'f, 'a> Filling<'f, 'a> {
    pub fn new(form: &'f Form<'f>, response: Node<'a>) -> Self {
        let mut within: FxHashMap<_, Vec<Node>> = FxHashMap::default();
        let items = response.descendants().filter(|it| it.name() == "item");
        for item in items.filter(|it| it.resource() == response) {
            let Some(link_id) = item.text_of("linkId") else { continue };
            for outer in item.lineage() {
                within.entry((outer, link_id)).or_default().push(item);
            }
        }
        Self { form, response, within }
    }

    /// The answers to a question, as seen from `holder`. Within a group that repeats, only those
    /// of the same repetition count.
    pub fn answers_to(&self, question: &Item, holder: Node<'a>) -> Vec<Datum<'a>> {
        let has_question = |node: &Node| {
            let is_answer = node.name() == "answer";
            let item = if is_answer { node.parent() } else { Some(*node) };
            item.and_then(|it| self.form.find(it.text_of("linkId")?)).is_some_and(|outer| {
                self.form.encloses(outer, question) || outer.index == question.index && !is_answer
            })
        };
        let scope = holder.lineage().find(has_question).unwrap_or(self.response);
        let items = self.within.get(&(scope, question.link_id)).into_iter().flatten();
        let answers = items.flat_map(|item| item.all("answer"));
        answers.filter_map(|answer| Datum::of(answer.content()?, "value")).collect()
    }

    /// Makes a warning of what need only hold once the response is complete.
    pub fn once_complete(&self, finding: Finding) -> Finding {
        match self.response.text_of("status") {
            Some("completed" | "amended") => finding,
            _ => finding.severity(Severity::Warning),
        }
    }

    pub fn value_set(&self, context: &Context<'_, 'a>, url: &str) -> Option<Cow<'a, ValueSet>> {
        match raw::contained(self.form.raw, "ValueSet", url) {
            Some(contained) => Some(Cow::Owned(ValueSet::read(contained))),
            None => library::value_set(context, self.response, url),
        }
    }
}

/// An answer's value, which is of a type that its question takes.
pub struct Answer<'f, 'a> {
    pub filling: &'f Filling<'f, 'a>,
    pub question: &'f Item<'f>,
    pub node: Node<'a>,
    pub value: Datum<'a>,
}

impl Answer<'_, '_> {
    /// An error that goes on from "the answer to such a question".
    pub fn fault(&self, aspect: &str, predicate: impl std::fmt::Display) -> Finding {
        let message = format!("the answer to {} {predicate}", quote(self.question.link_id));
        Finding::error(&rules::ANSWER, self.node, message).aspect(aspect)
    }
}

//! Collects what the checks find, and keeps one slip to one finding.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::diagnostic::{Finding, FindingKind};
use crate::element::Node;

#[derive(Default)]
pub struct Findings<'a> {
    drafts: Vec<Draft<'a>>,
}

/// A finding that still knows which elements it is about.
pub struct Draft<'a> {
    kind: &'static FindingKind,
    carrier: Node<'a>,
    message: String,
    help: Option<String>,
    labels: Vec<(Node<'a>, String)>,
    /// The numbers that it was worked out from, but does not point at.
    premises: Vec<Node<'a>>,
    /// The same, where many findings may rest on the same many numbers.
    shared_premises: Option<Rc<FxHashSet<Node<'a>>>>,
    link: Option<Node<'a>>,
    always_stands: bool,
}

impl<'a> Findings<'a> {
    /// Adds a finding on the element that carries the rule.
    pub fn add(
        &mut self,
        kind: &'static FindingKind,
        carrier: Node<'a>,
        message: impl Into<String>,
    ) -> &mut Draft<'a> {
        self.drafts.push_mut(Draft {
            kind,
            carrier,
            message: message.into(),
            help: None,
            labels: Vec::new(),
            premises: Vec::new(),
            shared_premises: None,
            link: None,
            always_stands: false,
        })
    }

    /// Runs checks whose findings are plain on their face, so that no other can explain them away.
    pub fn add_standing(&mut self, run: impl FnOnce(&mut Self)) {
        let known = self.drafts.len();
        run(self);
        self.drafts[known..].iter_mut().for_each(|draft| draft.always_stands = true);
    }

    /// Every element that some finding is about.
    pub fn subjects(&self) -> impl Iterator<Item = Node<'a>> {
        self.drafts.iter().flat_map(Draft::subjects)
    }

    /// Leaves out each finding that involves a number which is in `doubted`, or which an earlier
    /// finding points at: the checks run from the most direct to the least.
    pub fn finish(self, mut doubted: FxHashSet<Node<'a>>) -> Vec<Finding> {
        let mut findings = Vec::new();
        for draft in self.drafts {
            let is_explained = draft.subjects().any(|it| doubted.contains(&it))
                || draft.shared_premises.as_ref().is_some_and(|it| !it.is_disjoint(&doubted));
            if draft.always_stands || !is_explained {
                doubted.extend(draft.labels.iter().map(|(node, _)| *node));
                findings.push(draft.into_finding());
            }
        }
        findings
    }
}

impl<'a> Draft<'a> {
    pub fn help(&mut self, help: impl Into<String>) -> &mut Self {
        self.help = Some(help.into());
        self
    }

    /// Points at an element. The first is the one to edit.
    pub fn label(&mut self, element: impl Into<Node<'a>>, text: impl Into<String>) -> &mut Self {
        self.labels.push((element.into(), text.into()));
        self
    }

    /// Points at each of several elements, or at one that may be absent.
    pub fn label_each(
        &mut self,
        elements: impl IntoIterator<Item = impl Into<Node<'a>>>,
        text: &str,
    ) -> &mut Self {
        self.labels.extend(elements.into_iter().map(|it| (it.into(), text.to_owned())));
        self
    }

    /// Says that a slip in any of these would explain the finding.
    pub fn rests_on(
        &mut self,
        elements: impl IntoIterator<Item = impl Into<Node<'a>>>,
    ) -> &mut Self {
        self.premises.extend(elements.into_iter().map(Into::into));
        self
    }

    /// As [`Self::rests_on`], for the numbers of all of a synthesis's studies.
    pub fn rests_on_all(&mut self, elements: &Rc<FxHashSet<Node<'a>>>) -> &mut Self {
        self.shared_premises = Some(Rc::clone(elements));
        self
    }

    /// Names the Reference to point at if what is to be edited is in another file.
    pub fn through(&mut self, reference: Node<'a>) -> &mut Self {
        self.link = Some(reference);
        self
    }

    fn subjects(&self) -> impl Iterator<Item = Node<'a>> {
        self.labels.iter().map(|(node, _)| *node).chain(self.premises.iter().copied())
    }

    fn into_finding(self) -> Finding {
        // One estimate can lie outside several intervals, and each is a finding.
        let places: Vec<_> = self.labels.iter().map(|(node, _)| node.span()).collect();
        let finding = Finding::new(self.kind, self.carrier, self.message)
            .maybe_help(self.help)
            .aspect(format!("{places:?}"));
        let mut labels = self.labels.into_iter().peekable();
        let finding = match labels.next_if(|(node, _)| std::ptr::eq(node.tree, self.carrier.tree)) {
            Some((node, text)) => finding.at(node.span()).label(text),
            None => finding.at(self.link.unwrap_or(self.carrier).span()).label("by way of this"),
        };
        labels.fold(finding, |finding, (node, text)| finding.also(node, text))
    }
}

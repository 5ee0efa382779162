//! A meta-analysis with its studies. Its population is a Group, whose characteristic names a List
//! of the studies' Evidence.

use std::rc::Rc;

use super::evidence::{Evidence, is_single_study};
use super::only;
use super::reader::Reader;
use super::study::{Study, StudyList};
use crate::element::Node;
use crate::evidence::vocabulary::Role;

pub struct Synthesis<'a> {
    pub evidence: Rc<Evidence<'a>>,
    /// The Reference to the Group, which is the first link towards the studies.
    pub population: Node<'a>,
    pub group: Node<'a>,
    pub studies: Rc<StudyList<'a>>,
}

impl<'a> Reader<'_, 'a> {
    /// `None` unless the element is an Evidence that reaches a List of Evidence, and pools them. A
    /// net effect sums outcomes, and a study may name the population of the review that lists it.
    pub fn synthesis(&self, resource: Node<'a>) -> Option<Synthesis<'a>> {
        let references = resource.all("variableDefinition").filter_map(|it| it.child("observed"));
        let (population, group, list) = only(references.filter_map(|reference| {
            let group = self.follow(reference)?;
            Some((reference, group, self.list_of(group)?))
        }))?;
        let evidence = self.evidence(resource)?;
        let is_population =
            evidence.variables_in(Role::Population).any(|it| Some(it.node) == population.parent());
        if !is_population || evidence.is_net_effect() || is_single_study(resource) {
            return None;
        }
        let studies =
            self.lists.borrow_mut().entry(list).or_insert_with(|| self.studies(list)).clone()?;
        if studies.lists(resource) {
            return None;
        }
        Some(Synthesis { evidence, population, group, studies })
    }

    /// The List that a Group's members are in, unless something else narrows them.
    fn list_of(&self, group: Node<'a>) -> Option<Node<'a>> {
        let characteristic = only(group.all("characteristic"))?;
        if group.shape().path != "Group" || characteristic.text_of("exclude") == Some("true") {
            return None;
        }
        self.follow(characteristic.child("value")?).filter(|it| it.shape().path == "List")
    }

    /// `None` unless some item is an Evidence, and none is anything else.
    fn studies(&self, list: Node<'a>) -> Option<Rc<StudyList<'a>>> {
        let (mut studies, mut has_evidence) = (Vec::new(), false);
        for entry in list.all("entry").filter(|entry| entry.text_of("deleted") != Some("true")) {
            let reference = entry.child("item")?;
            let (kind, address) = (reference.text_of("type"), reference.text_of("reference"));
            let evidence = match self.follow(reference) {
                Some(target) => Some(self.evidence(target)?),
                None => None,
            };
            let is_evidence = evidence.is_some()
                || kind == Some("Evidence")
                || address.is_some_and(|it| it.contains("Evidence/"));
            if !is_evidence && kind.or(address).is_some() {
                return None;
            }
            has_evidence |= is_evidence;
            studies.push(Study { reference, evidence });
        }
        has_evidence.then(|| Rc::new(StudyList::new(list, studies)))
    }
}

//! A meta-analysis with its studies. Its population is a Group, whose characteristic names a List
//! of the studies' Evidence.

use std::rc::Rc;

use super::estimate::Estimate;
use super::evidence::{Evidence, is_single_study};
use super::only;
use super::reader::Reader;
use super::statistic::Statistic;
use crate::element::Node;
use crate::evidence::vocabulary::{Method, Role};

pub struct Synthesis<'a> {
    pub evidence: Rc<Evidence<'a>>,
    /// The Reference to the Group, which is the first link towards the studies.
    pub population: Node<'a>,
    /// As the List has them, repeats included.
    pub studies: Vec<Study<'a>>,
}

pub struct Study<'a> {
    /// The item of the List.
    pub reference: Node<'a>,
    /// `None` if it is not at hand.
    pub evidence: Option<Rc<Evidence<'a>>>,
}

impl<'a> Reader<'_, 'a> {
    /// `None` unless the element is an Evidence that reaches a List of Evidence, and pools them. A
    /// net effect sums outcomes, and a study may name the population of the review that lists it.
    pub fn synthesis(&self, resource: Node<'a>) -> Option<Synthesis<'a>> {
        let references = resource.all("variableDefinition").filter_map(|it| it.child("observed"));
        let (population, list) = only(references.filter_map(|it| Some((it, self.list_of(it)?))))?;
        let evidence = self.evidence(resource)?;
        let is_population =
            evidence.variables_in(Role::Population).any(|it| Some(it.node) == population.parent());
        let is_net_effect = evidence.mentions(Method::NetEffect)
            || evidence.statistics.iter().any(|it| it.mentions(Method::NetEffect));
        if !is_population || is_net_effect || is_single_study(resource) {
            return None;
        }
        let entries = list.all("entry").filter(|entry| entry.text_of("deleted") != Some("true"));
        let is_other = |study: &Study| study.evidence.as_ref().is_none_or(|it| it.node != resource);
        let studies = entries.map(|entry| self.study(entry.child("item")?).filter(is_other));
        let studies: Vec<Study> = studies.collect::<Option<_>>()?;
        (!studies.is_empty()).then_some(Synthesis { evidence, population, studies })
    }

    /// The List that a Group's members are in, unless something else narrows them.
    fn list_of(&self, reference: Node<'a>) -> Option<Node<'a>> {
        let group = self.follow(reference).filter(|it| it.shape().path == "Group")?;
        let characteristic = only(group.all("characteristic"))?;
        let list = self.follow(characteristic.child("value")?)?;
        (list.shape().path == "List" && characteristic.text_of("exclude") != Some("true"))
            .then_some(list)
    }

    /// `None` if the item is not an Evidence.
    fn study(&self, reference: Node<'a>) -> Option<Study<'a>> {
        let Some(target) = self.follow(reference) else {
            let is_evidence = reference.text_of("type") == Some("Evidence")
                || reference.text_of("reference").is_some_and(|it| it.contains("Evidence/"));
            return is_evidence.then_some(Study { reference, evidence: None });
        };
        Some(Study { reference, evidence: Some(self.evidence(target)?) })
    }
}

impl<'a> Study<'a> {
    pub fn title(&self) -> Option<&'a str> {
        let own = self.evidence.as_ref().and_then(|evidence| evidence.title());
        own.or_else(|| self.reference.text_of("display"))
            .or_else(|| self.reference.text_of("reference"))
    }

    /// Its one statistic of the same kind and category as the pooled one.
    pub fn counterpart(&self, pooled: &Statistic) -> Option<&Statistic<'a>> {
        self.evidence.as_ref()?.counterpart(pooled)
    }

    /// The estimate of its [counterpart](Self::counterpart), in the pooled one's unit.
    pub fn estimate(&self, pooled: &Statistic<'a>) -> Option<Estimate<'a>> {
        let (estimate, unit) = (self.counterpart(pooled)?.estimate()?, pooled.amount?);
        Some(Estimate {
            point: estimate.point.in_unit_of(unit)?,
            low: estimate.interval.low?.in_unit_of(unit)?,
            high: estimate.interval.high?.in_unit_of(unit)?,
            ..estimate
        })
    }
}

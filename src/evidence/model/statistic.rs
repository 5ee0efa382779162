//! A statistic, as any release writes it.

use super::amount::Amount;
use super::concept;
use super::interval::Interval;
use super::only;
use super::sample::Sample;
use crate::element::Node;
use crate::evidence::vocabulary::{Kind, Measure, Method, VOCABULARY};

/// Real files nest attributes two deep.
const DEEPEST_ATTRIBUTE: usize = 32;

/// What a difference in means is allowed if it does not say how many were compared.
const DEGREES_OF_UNKNOWN_SAMPLE: f64 = 20.0;

/// The model of a meta-analysis.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pooling {
    FixedEffect,
    RandomEffects,
}

/// An attribute, such as a p-value or an interval, is a statistic about a statistic, and is read
/// as one.
pub struct Statistic<'a> {
    pub node: Node<'a>,
    /// `None` if its type is missing, or is not in the vocabulary.
    pub kind: Option<Kind>,
    pub amount: Option<Amount<'a>>,
    pub sample: Sample<'a>,
    pub attributes: Vec<Statistic<'a>>,
    /// Those of its model, such as the standard deviation that a power calculation assumed.
    model_attributes: Vec<Statistic<'a>>,
}

impl<'a> Statistic<'a> {
    /// Reads an `Evidence.statistic`, or a `Statistic` of the previews of R5.
    pub fn read(node: Node<'a>) -> Self {
        Self::read_nested(node, 0)
    }

    fn read_nested(node: Node<'a>, depth: usize) -> Self {
        let names: &[&str] = if depth < DEEPEST_ATTRIBUTE {
            &["attributeEstimate", "estimateQualifier", "attribute"]
        } else {
            &[]
        };
        let attributes_of = |holder: Node<'a>| {
            names
                .iter()
                .flat_map(move |name| holder.all(name))
                .map(move |attribute| Self::read_nested(attribute, depth + 1))
        };
        let amount = node.child("quantity").and_then(Amount::of_quantity);
        let kind = match type_of(node).and_then(|it| VOCABULARY.meaning(&VOCABULARY.kinds, it)) {
            Some(Kind::Number) => amount.and_then(Amount::kind_by_unit),
            kind => kind,
        };
        Self {
            node,
            kind,
            amount,
            sample: Sample::read(node),
            attributes: attributes_of(node).collect(),
            model_attributes: node.all("modelCharacteristic").flat_map(attributes_of).collect(),
        }
    }

    pub fn is(&self, kind: Kind) -> bool {
        self.kind == Some(kind)
    }

    /// Whether it is a ratio or a difference, and so which value means no effect.
    pub fn measure(&self) -> Option<Measure> {
        self.kind?.measure()
    }

    /// What the file calls its type.
    pub fn type_label(&self) -> Option<&'a str> {
        type_of(self.node).and_then(concept::label)
    }

    /// The value of a categorical outcome that it is about, such as "Female".
    pub fn category(&self) -> Option<&'a str> {
        self.node.child("category").and_then(concept::label)
    }

    pub fn description(&self) -> Option<Node<'a>> {
        self.node.child("description")
    }

    /// The interval that this attribute states.
    pub fn as_interval(&self) -> Option<Interval<'a>> {
        Interval::read(self.node, self.kind?)
    }

    pub fn intervals(&self) -> impl Iterator<Item = Interval<'a>> {
        self.attributes.iter().filter_map(Self::as_interval)
    }

    pub fn attributes_of(&self, kind: Kind) -> impl Iterator<Item = &Self> {
        self.attributes.iter().filter(move |attribute| attribute.is(kind))
    }

    /// The amount of the first attribute of this kind that has one.
    pub fn attribute(&self, kind: Kind) -> Option<Amount<'a>> {
        self.attributes_of(kind).find_map(|attribute| attribute.amount)
    }

    /// The only attribute of this kind. Of several, none can be told to be the one that is meant.
    pub fn only_attribute(&self, kind: Kind) -> Option<&Self> {
        only(self.attributes_of(kind))
    }

    /// This statistic, then its attributes and its model's at every depth.
    pub fn parts(&self) -> impl Iterator<Item = &Self> {
        let mut waiting = vec![self];
        std::iter::from_fn(move || {
            let part = waiting.pop()?;
            waiting.extend(part.attributes.iter().chain(&part.model_attributes).rev());
            Some(part)
        })
    }

    /// Whether its description, notes or model name the method. This reads all their text, so a
    /// check asks last.
    pub fn mentions(&self, method: Method) -> bool {
        VOCABULARY.mentions(method, self.texts())
    }

    /// Its description and notes, the words of its model, and the name of its type.
    pub fn texts(&self) -> impl Iterator<Item = &'a str> {
        let model = self.node.all("modelCharacteristic").flat_map(concept::words_within);
        concept::prose(self.node).chain(model).chain(self.type_label())
    }

    /// `None` unless it names just one of the two.
    pub fn pooling(&self) -> Option<Pooling> {
        match (self.mentions(Method::FixedEffect), self.mentions(Method::RandomEffects)) {
            (true, false) => Some(Pooling::FixedEffect),
            (false, true) => Some(Pooling::RandomEffects),
            _ => None,
        }
    }

    /// Whether it or one of its attributes [mentions](Self::mentions) the method.
    pub fn mentions_anywhere(&self, method: Method) -> bool {
        self.parts().any(|part| part.mentions(method))
    }

    /// Whether nothing says that its intervals are other than so many standard errors to each side.
    pub fn is_wald(&self) -> bool {
        let is_one_sided = |interval: &Self| interval.mentions(Method::OneSidedOrMargin);
        !self.mentions_anywhere(Method::NotWald)
            && !self.attributes_of(Kind::ConfidenceInterval).any(is_one_sided)
    }

    /// Its own p-value, if there is no doubt which attribute that is.
    pub fn test(&self) -> Option<&Self> {
        let tests: Vec<&Self> = self.attributes_of(Kind::PValue).collect();
        let has_q_without_p =
            self.attributes_of(Kind::Q).any(|q| q.attribute(Kind::PValue).is_none());
        match tests[..] {
            [_] if has_q_without_p => None,
            [test] => Some(test),
            _ => only(tests.into_iter().filter(|test| !test.mentions(Method::OtherQuestion))),
        }
    }

    /// Whether it is a synthesis whose interval may be from Student's t. Many reviews say only
    /// "random effects", but one that gives z has used the normal distribution.
    pub fn may_be_hartung_knapp(&self) -> bool {
        let is_left_open = self.sample.is_pooled()
            && self.attribute(Kind::Z).is_none()
            && self.pooling() != Some(Pooling::FixedEffect);
        is_left_open || self.mentions(Method::KnappHartung)
    }

    /// The fewest on which its interval can rest, if that may be from Student's t.
    pub fn fewest_degrees_of_freedom(&self) -> Option<f64> {
        if let Some(studies) = self.sample.studies
            && self.may_be_hartung_knapp()
        {
            return Some(studies.value as f64 - 1.0);
        }
        match (self.kind?, self.sample.sizes().map(|size| size.value).min()) {
            (Kind::Mean, Some(size)) => Some(size as f64 - 1.0),
            // Welch's test has as few as one arm has.
            (kind, Some(size)) if kind.compares_means() => Some((size / 2) as f64 - 1.0),
            (kind, None) if kind.compares_means() => Some(DEGREES_OF_UNKNOWN_SAMPLE),
            _ => None,
        }
    }

    /// Whether `p`, one of its attributes, is from a two-sided test of no effect.
    pub fn is_tested_by(&self, p: &Self) -> bool {
        !self.mentions(Method::OneSidedOrMargin)
            && !p.mentions(Method::OneSidedOrMargin)
            && !p.mentions(Method::OtherQuestion)
    }
}

fn type_of(node: Node<'_>) -> Option<Node<'_>> {
    node.child("statisticType").or_else(|| node.child("type"))
}

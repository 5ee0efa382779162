//! A GRADE rating: the overall certainty, and the reasons for it.

use super::concept;
use crate::element::Node;
use crate::evidence::vocabulary::{Domain, Level, Terms, VOCABULARY};

pub struct Certainty<'a> {
    /// An `Evidence.certainty` or an `ArtifactAssessment.content`.
    pub node: Node<'a>,
    pub level: Level,
    /// The concept that states the level.
    pub rating: Node<'a>,
    pub reasons: Vec<Reason<'a>>,
    /// Why, in the rater's words.
    pub explanation: Option<&'a str>,
}

/// What was judged of one of GRADE's domains.
pub struct Reason<'a> {
    pub domain: Domain,
    /// By how many levels it moves the certainty: -1 for a serious concern. `None` if the rating
    /// is not one that the vocabulary knows.
    pub steps: Option<i32>,
    pub rating: Node<'a>,
    /// Why, in the rater's words.
    pub explanation: Option<&'a str>,
}

impl<'a> Certainty<'a> {
    /// The overall ratings of an Evidence or an ArtifactAssessment.
    pub fn all_in(resource: Node<'a>) -> Vec<Self> {
        let items = || resource.all("certainty").chain(resource.all("content"));
        let mut overall: Vec<Self> = items().filter_map(Self::read).collect();
        // The domains may stand beside the overall rating, and not within it.
        if let [only] = &mut overall[..]
            && only.reasons.is_empty()
        {
            only.reasons = items().filter_map(Reason::read).collect();
        }
        overall
    }

    fn read(node: Node<'a>) -> Option<Self> {
        let is_overall = match node.child("type") {
            Some(_) => domain_of(node) == Some(Domain::Overall),
            // An ArtifactAssessment rates other things than certainty as high or low.
            None => node.name() == "certainty",
        };
        if !is_overall {
            return None;
        }
        let (rating, level) = rated(node, &VOCABULARY.levels)?;
        let parts = ["subcomponent", "certaintySubcomponent", "component"].map(|it| node.all(it));
        let reasons = parts.into_iter().flatten().filter_map(Reason::read).collect();
        Some(Self { node, level, rating, reasons, explanation: explanation(node) })
    }
}

impl<'a> Reason<'a> {
    fn read(node: Node<'a>) -> Option<Self> {
        let domain = domain_of(node).filter(|domain| *domain != Domain::Overall)?;
        let known = rated(node, &VOCABULARY.ratings);
        Some(Self {
            domain,
            steps: known.map(|(_, rating)| rating.steps(domain)),
            rating: known.map(|(concept, _)| concept).or_else(|| ratings(node).next())?,
            explanation: explanation(node),
        })
    }
}

fn explanation(node: Node<'_>) -> Option<&str> {
    concept::prose(node).next().or_else(|| node.text_of("summary"))
}

fn domain_of(node: Node) -> Option<Domain> {
    VOCABULARY.meaning(&VOCABULARY.domains, node.child("type")?)
}

fn ratings(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    node.all("rating").chain(node.all("classifier"))
}

/// The first rating that is among `terms`, with its meaning.
fn rated<'a, M: Copy>(node: Node<'a>, terms: &Terms<M>) -> Option<(Node<'a>, M)> {
    ratings(node).find_map(|rating| Some((rating, VOCABULARY.meaning(terms, rating)?)))
}

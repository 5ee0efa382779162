//! How many a statistic is about.

use std::cmp::Ordering;

use super::amount::Count;
use super::sum::Sum;
use crate::element::Node;

/// Where the guide kept `numberAnalyzed` before it was an element.
const NUMBER_ANALYZED: &str = "http://hl7.org/fhir/uv/ebm/StructureDefinition/number-analyzed";

#[derive(Clone, Copy, Default)]
pub struct Sample<'a> {
    pub studies: Option<Count<'a>>,
    pub participants: Option<Count<'a>>,
    pub with_known_data: Option<Count<'a>>,
    pub analyzed: Option<Count<'a>>,
    /// The participants who had the outcome.
    pub affected: Option<Count<'a>>,
}

impl<'a> Sample<'a> {
    pub(super) fn read(statistic: Node<'a>) -> Self {
        let size = statistic.child("sampleSize");
        let part = |name| size?.child(name);
        let extension = || {
            let mut extensions =
                size.into_iter().chain([statistic]).flat_map(|it| it.all("extension"));
            extensions.find(|it| it.text_of("url") == Some(NUMBER_ANALYZED))?.child("value")
        };
        let affected = statistic.child("numberAffected").or_else(|| part("numeratorCount"));
        Self {
            studies: part("numberOfStudies").and_then(Count::read),
            participants: part("numberOfParticipants").and_then(Count::read),
            with_known_data: part("knownDataCount").and_then(Count::read),
            analyzed: part("numberAnalyzed").or_else(extension).and_then(Count::read),
            affected: affected.and_then(Count::read),
        }
    }

    /// The stated sizes that a count can be out of. Exporters write 0 for one that they lack.
    pub fn sizes(self) -> impl Iterator<Item = Count<'a>> + Clone {
        self.stated().filter(|size| size.value > 0)
    }

    /// The one size to show: of those that are stated, the nearest to the analysis.
    pub fn size(self) -> Option<Count<'a>> {
        let by_nearness = [self.analyzed, self.with_known_data, self.participants];
        by_nearness.into_iter().flatten().find(|size| size.value > 0)
    }

    pub fn largest(self) -> Option<Count<'a>> {
        self.stated()
            .reduce(|largest, size| if size.value > largest.value { size } else { largest })
    }

    pub fn is_pooled(self) -> bool {
        self.studies.is_some_and(|studies| studies.value > 1)
    }

    /// This sample's size and the sum of its parts', if no sizes that they state add up.
    pub fn mismatch(self, parts: &[Self]) -> Option<(Count<'a>, Sum<'a>)> {
        // Each part may be read by any of its sizes, but there are no more readings than this.
        const MOST_READINGS: usize = 27;
        let sum_by = |choose: fn(Self) -> Option<Count<'a>>| {
            let terms =
                parts.iter().map(|&part| choose(part).filter(|it| it.value > 0).or(part.size()));
            Some(Sum { terms: terms.collect::<Option<_>>()? })
        };
        let (size, sum) = (self.size()?, sum_by(Self::size)?);
        let alike = [sum_by(|it| it.participants)?, sum_by(|it| it.with_known_data)?];
        let mixed = parts.iter().try_fold(vec![0], |sums: Vec<i64>, part| {
            let longer = sums.iter().flat_map(|sum| part.sizes().map(move |size| sum + size.value));
            Some(longer.collect()).filter(|sums: &Vec<i64>| sums.len() <= MOST_READINGS)
        });
        let mut sums =
            alike.iter().map(Sum::value).chain([sum.value()]).chain(mixed.unwrap_or_default());
        let fits = sums.any(|sum| self.sizes().any(|size| size.value == sum));
        // Those who took part may be more than those who were analysed.
        let is_explained = match size.value.cmp(&sum.value()) {
            Ordering::Greater => {
                self.is_only_enrolled() && parts.iter().any(|it| it.participants.is_none())
            }
            _ => self.participants.is_none() && parts.iter().all(|it| it.is_only_enrolled()),
        };
        (!fits && !is_explained).then_some((size, sum))
    }

    fn is_only_enrolled(self) -> bool {
        self.with_known_data.or(self.analyzed).is_none()
    }

    fn stated(self) -> impl Iterator<Item = Count<'a>> + Clone {
        [self.participants, self.with_known_data, self.analyzed].into_iter().flatten()
    }
}

//! How many a statistic is about.

use std::fmt;

use super::amount::Count;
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

    /// This sample's size, if no sizes that it and its parts state add up.
    pub fn mismatch(self, parts: &SampleParts<'a>) -> Option<Count<'a>> {
        let size = self.size()?;
        let fits = parts.totals.iter().any(|&total| self.sizes().any(|size| size.value == total));
        // Those who took part may be more than those who were analysed.
        let is_explained = if size.value > parts.sum.value {
            self.is_only_enrolled() && !parts.all_state_enrolled
        } else {
            self.participants.is_none() && parts.all_are_only_enrolled
        };
        if fits || is_explained { None } else { Some(size) }
    }

    fn is_only_enrolled(self) -> bool {
        self.with_known_data.or(self.analyzed).is_none()
    }

    fn stated(self) -> impl Iterator<Item = Count<'a>> + Clone {
        [self.participants, self.with_known_data, self.analyzed].into_iter().flatten()
    }
}

/// The samples that another is made up of: its arms, groups or studies.
pub struct SampleParts<'a> {
    /// Of the sizes that are nearest to the analysis.
    pub sum: Sum<'a>,
    /// What they add up to, by each choice among the sizes that they state.
    totals: Vec<i64>,
    all_state_enrolled: bool,
    all_are_only_enrolled: bool,
}

impl<'a> SampleParts<'a> {
    /// `None` unless each states a size.
    pub fn new(parts: &[Sample<'a>]) -> Option<Self> {
        const MOST_MIXED_TOTALS: usize = 27;
        let sum_by = |choose: fn(Sample<'a>) -> Option<Count<'a>>| {
            let size = |&part| choose(part).filter(|it| it.value > 0).or(Sample::size(part));
            Some(Sum::new(parts.iter().map(size).collect::<Option<_>>()?))
        };
        let sum = sum_by(Sample::size)?;
        let mut totals = vec![0];
        for part in parts {
            let add_each = |&total: &i64| part.sizes().map(move |size| total + size.value);
            totals = totals.iter().flat_map(add_each).collect();
            if totals.len() > MOST_MIXED_TOTALS {
                totals.clear();
            }
        }
        let alike = [sum_by(|it| it.participants)?, sum_by(|it| it.with_known_data)?];
        totals.extend(alike.iter().chain([&sum]).map(|it| it.value));
        Some(Self {
            sum,
            totals,
            all_state_enrolled: parts.iter().all(|it| it.participants.is_some()),
            all_are_only_enrolled: parts.iter().all(|it| it.is_only_enrolled()),
        })
    }
}

/// Counts that add up. It displays with its arithmetic: `38 (21 + 17)`.
pub struct Sum<'a> {
    pub value: i64,
    pub terms: Vec<Count<'a>>,
}

impl<'a> Sum<'a> {
    pub fn new(terms: Vec<Count<'a>>) -> Self {
        Self { value: terms.iter().map(|term| term.value).sum(), terms }
    }
}

impl fmt::Display for Sum<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        const MOST_TERMS_SHOWN: usize = 12;
        write!(formatter, "{}", self.value)?;
        if (2..=MOST_TERMS_SHOWN).contains(&self.terms.len()) {
            let terms: Vec<String> = self.terms.iter().map(Count::to_string).collect();
            write!(formatter, " ({})", terms.join(" + "))?;
        }
        Ok(())
    }
}

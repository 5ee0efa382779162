//! The studies' numbers for one pooled statistic.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::repooling::{Repooling, Weighed};
use crate::element::Node;
use crate::evidence::checks::statistic;
use crate::evidence::findings::Findings;
use crate::evidence::model::{Amount, Estimate, SampleParts, Statistic, Study, StudyList, Sum};
use crate::evidence::vocabulary::{Kind, Measure};

pub struct Results<'a> {
    pub listed: usize,
    /// How many studies have one statistic of the pooled one's type and category.
    pub with_counterpart: usize,
    /// How many are known to have no estimate. A review may count them or not.
    pub without_estimate: usize,
    /// The samples of all the studies, then of those with an estimate.
    pub samples: Vec<SampleParts<'a>>,
    /// The same for the participants who had the outcome.
    pub affected: Vec<Sum<'a>>,
    /// The least and the greatest estimate.
    pub range: Option<[Amount<'a>; 2]>,
    /// Whether every study has an estimate in `range`.
    pub is_range_whole: bool,
    /// Of the studies that can be weighed. `None` if there is none.
    pub repooling: Option<Repooling>,
    /// The first study that cannot be weighed, as a message names it.
    pub first_unweighed: Option<&'a str>,
    /// The references of two studies with the same results, the later first.
    pub twins: Option<[Node<'a>; 2]>,
    /// The studies' estimates, bounds and counts.
    pub numbers: Rc<FxHashSet<Node<'a>>>,
    /// Whether a study's estimate or bound has a finding of its own.
    pub has_known_slip: bool,
}

impl<'a> Results<'a> {
    pub fn read(studies: &StudyList<'a>, pooled: &Statistic<'a>) -> Self {
        let counterparts: Vec<Option<&Statistic>> =
            studies.iter().map(|study| study.counterpart(pooled)).collect();
        let all: Vec<&Statistic> = counterparts.iter().flatten().copied().collect();
        let estimated: Vec<&Statistic> =
            all.iter().copied().filter(|it| it.amount.is_some()).collect();
        let sets = if all.len() == studies.len() { vec![&all, &estimated] } else { Vec::new() };

        let points: Vec<Amount> = studies.iter().filter_map(|study| study.point(pooled)).collect();
        let by_size = |one: &&Amount, other: &&Amount| one.value().total_cmp(&other.value());
        let range = points.iter().min_by(by_size).zip(points.iter().max_by(by_size));

        let (mut weighed, mut first_unweighed, mut numbers) =
            (Vec::new(), None, FxHashSet::default());
        for (study, counterpart) in studies.iter().zip(&counterparts) {
            let estimate = study.estimate(pooled);
            numbers.extend(estimate.into_iter().flat_map(Estimate::amounts).map(Node::from));
            match counterpart.zip(estimate).and_then(|(it, estimate)| Weighed::read(it, estimate)) {
                Some(study) => weighed.push(study),
                None => {
                    first_unweighed =
                        first_unweighed.or(Some(study.title().unwrap_or("with no name")));
                }
            }
        }
        numbers.extend(points.iter().map(|point| point.node));

        let mut own_findings = Findings::default();
        for study in &all {
            statistic::check(study, &mut own_findings);
        }
        let has_known_slip = own_findings.subjects().any(|node| numbers.contains(&node))
            || all.iter().flat_map(|it| it.intervals()).any(|it| it.is_reversed());
        let counts = all.iter().flat_map(|it| it.sample.sizes().chain(it.sample.affected));
        numbers.extend(counts.map(Node::from));
        let samples = |set: &&Vec<&Statistic<'a>>| {
            SampleParts::new(&set.iter().map(|it| it.sample).collect::<Vec<_>>())
        };
        let affected = |set: &&Vec<&Statistic<'a>>| {
            set.iter().map(|it| it.sample.affected).collect::<Option<_>>().map(Sum::new)
        };
        Self {
            listed: studies.len(),
            with_counterpart: all.len(),
            without_estimate: studies.iter().filter(|study| study.has_no_estimate(pooled)).count(),
            samples: sets.iter().map_while(samples).collect(),
            affected: sets.iter().map_while(affected).collect(),
            range: range.map(|(least, most)| [*least, *most]),
            is_range_whole: points.len() == studies.len(),
            repooling: pooled.kind.and_then(|kind| Repooling::new(kind, weighed)),
            first_unweighed,
            twins: twins(studies, pooled),
            numbers: Rc::new(numbers),
            has_known_slip,
        }
    }

    /// Whether the statistic is of all these studies, by the number that it states.
    pub fn are_all_in(&self, pooled: &Statistic) -> bool {
        pooled.sample.studies.is_none_or(|stated| self.may_count(stated.value))
    }

    /// Whether a review could count these studies as so many.
    pub fn may_count(&self, number: i64) -> bool {
        let counts = [self.listed, self.listed - self.without_estimate];
        usize::try_from(number).is_ok_and(|number| counts.contains(&number))
    }
}

/// Two studies with the same estimate, interval, p-value and sample size, where that is no accident.
/// Studies with no events all have no effect, and may well be of one size.
fn twins<'a>(studies: &StudyList<'a>, pooled: &Statistic<'a>) -> Option<[Node<'a>; 2]> {
    let mut seen: FxHashMap<_, &Study> = FxHashMap::default();
    for study in studies.iter() {
        let (Some(statistic), Some(estimate)) = (study.counterpart(pooled), study.estimate(pooled))
        else {
            continue;
        };
        let p = statistic.attribute(Kind::PValue).map(|it| it.value().to_bits());
        let size = statistic.sample.size().map(|size| size.value);
        let key = (estimate.amounts().map(|it| it.value().to_bits()), p, size);
        if let Some(first) = seen.insert(key, study)
            && estimate.null_value().is_none_or(|null| !estimate.point.bounds().contains(null))
            && (have_one_title(first, study) || is_distinctive(estimate, size))
        {
            return Some([study.reference, first.reference]);
        }
    }
    None
}

fn have_one_title(one: &Study, other: &Study) -> bool {
    let [one, other] = [one, other].map(|it| it.evidence.as_ref().and_then(|it| it.title()));
    one.is_some() && one == other
}

/// Small trials, and those of a planned round size, do share their results by chance. So do those
/// with few events, whose intervals are wide, and those whose rounding hides the differences.
fn is_distinctive(estimate: Estimate, size: Option<i64>) -> bool {
    const FEWEST_PARTICIPANTS: i64 = 100;
    const FEWEST_EVENTS: f64 = 10.0;
    const WIDEST_RATIO: f64 = 10.0;
    const FEWEST_STEPS: f64 = 20.0;
    let (low, high) = (estimate.low.value(), estimate.high.value());
    // A risk difference's interval is about 8 / N wide for each root of the number of events.
    let whole = if estimate.point.is_percent() { 100.0 } else { 1.0 };
    let events = ((high - low) / whole * size.unwrap_or(0) as f64 / 8.0).powi(2);
    (estimate.kind != Some(Kind::RiskDifference) || events >= FEWEST_EVENTS)
        && size.is_some_and(|size| size >= FEWEST_PARTICIPANTS && size % 10 != 0)
        && high - low >= estimate.point.number.step * FEWEST_STEPS
        && (estimate.measure() != Some(Measure::Ratio) || high <= low * WIDEST_RATIO)
}

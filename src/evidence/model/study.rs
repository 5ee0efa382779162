//! The studies of a meta-analysis, as a List names them.

use std::ops::Deref;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::amount::Amount;
use super::estimate::Estimate;
use super::evidence::Evidence;
use super::statistic::Statistic;
use crate::element::Node;
use crate::evidence::rounded::Rounded;
use crate::evidence::vocabulary::Kind;

/// It derefs to the studies in the List's order, repeats included.
pub struct StudyList<'a> {
    pub node: Node<'a>,
    studies: Vec<Study<'a>>,
    at_hand: FxHashSet<Node<'a>>,
}

pub struct Study<'a> {
    /// The item of the List. It may have only a display, as for an unpublished study.
    pub reference: Node<'a>,
    /// `None` if it is not at hand.
    pub evidence: Option<Rc<Evidence<'a>>>,
}

/// Why a study has no number to set beside a pooled one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Absence {
    /// Its Evidence is in a file that is not in this run.
    NotAtHand,
    /// The List gives only its name.
    OnlyNamed,
    NoSuchStatistic,
    /// It has several of that type, and nothing tells which was pooled.
    SeveralEstimates,
    NotEstimable,
    /// Its unit does not convert, or it is not clear whether it is a percentage.
    OtherUnit,
}

impl<'a> StudyList<'a> {
    pub(super) fn new(node: Node<'a>, studies: Vec<Study<'a>>) -> Self {
        let at_hand = studies.iter().filter_map(|it| Some(it.evidence.as_ref()?.node)).collect();
        Self { node, studies, at_hand }
    }

    /// Whether this Evidence is one of the studies.
    pub fn lists(&self, evidence: Node<'a>) -> bool {
        self.at_hand.contains(&evidence)
    }
}

impl<'a> Deref for StudyList<'a> {
    type Target = [Study<'a>];

    fn deref(&self) -> &Self::Target {
        &self.studies
    }
}

impl<'a> Study<'a> {
    pub fn title(&self) -> Option<&'a str> {
        let own = self.evidence.as_ref().and_then(|evidence| evidence.title());
        own.or_else(|| self.reference.text_of("display"))
            .or_else(|| self.reference.text_of("reference"))
    }

    /// Its statistic that [stands for](Evidence::counterpart) the pooled one.
    pub fn counterpart(&self, pooled: &Statistic) -> Option<&Statistic<'a>> {
        self.evidence.as_ref()?.counterpart(pooled)
    }

    /// The value of its counterpart, in the pooled one's unit.
    pub fn point(&self, pooled: &Statistic<'a>) -> Option<Amount<'a>> {
        let own = self.counterpart(pooled)?;
        own.amount.map(conversion(own, pooled)?)
    }

    /// The estimate of its counterpart, in the pooled one's unit.
    pub fn estimate(&self, pooled: &Statistic<'a>) -> Option<Estimate<'a>> {
        let own = self.counterpart(pooled)?;
        let estimate = own.estimate()?;
        let [point, low, high] = estimate.amounts().map(conversion(own, pooled)?);
        Some(Estimate { point, low, high, ..estimate })
    }

    /// Why it has no [point](Self::point), if it has none.
    pub fn absence(&self, pooled: &Statistic<'a>) -> Option<Absence> {
        let Some(evidence) = &self.evidence else {
            let has_address = self.reference.child("reference").is_some();
            return Some(if has_address { Absence::NotAtHand } else { Absence::OnlyNamed });
        };
        match evidence.counterpart(pooled) {
            None if evidence.alike(pooled).next().is_some() => Some(Absence::SeveralEstimates),
            None => Some(Absence::NoSuchStatistic),
            Some(own) if own.amount.is_none() => Some(Absence::NotEstimable),
            Some(_) if self.point(pooled).is_none() => Some(Absence::OtherUnit),
            Some(_) => None,
        }
    }

    /// Whether it is known to add nothing to the pooled statistic.
    pub fn has_no_estimate(&self, pooled: &Statistic<'a>) -> bool {
        matches!(
            self.absence(pooled),
            Some(Absence::OnlyNamed | Absence::NoSuchStatistic | Absence::NotEstimable)
        )
    }
}

/// What turns the numbers of a study's statistic into the unit of the pooled one.
fn conversion<'a>(
    own: &Statistic<'a>,
    pooled: &Statistic<'a>,
) -> Option<impl Fn(Amount<'a>) -> Amount<'a> + use<'a>> {
    let (point, target) = (own.amount?, pooled.amount?);
    let is_of_shares = own.kind.is_some_and(|it| it.is_share() || it == Kind::RiskDifference);
    let factor = match (point.is_percent(), target.is_percent()) {
        (false, true) if is_of_shares && point.is_unitless() && is_fraction(own, pooled)? => 100.0,
        (true, false) if is_of_shares && target.is_unitless() && is_fraction(pooled, own)? => 0.01,
        _ => 1.0,
    };
    // The bounds are already in the unit of the point, whatever they are written in.
    let [zero, one] = [0.0, 1.0].map(|value| {
        let number = Rounded { value, ..point.number };
        Some(Amount { number, ..point }.in_unit_of(target)?.value() * factor)
    });
    let (zero, one) = (zero?, one?);
    Some(move |amount: Amount<'a>| {
        let scaled = amount.number.times(one - zero);
        Amount { number: Rounded { value: scaled.value + zero, ..scaled }, ..amount }
    })
}

/// Whether a share without a unit is a fraction, and not a percentage like the other. The intervals
/// of a synthesis and its studies are of a like width, far from a hundredfold apart. `None` if
/// nothing tells.
fn is_fraction(bare: &Statistic, percent: &Statistic) -> Option<bool> {
    if bare.amount?.value().abs() > 1.0 {
        return Some(false);
    }
    let width = |it: &Statistic| it.estimate().map(|it| it.high.value() - it.low.value());
    Some(width(bare)? * 10.0 < width(percent)?)
}

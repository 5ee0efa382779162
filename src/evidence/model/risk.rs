//! The share of a group who had an outcome, however a statistic gives it.

use std::fmt;

use super::amount::{Amount, Count};
use super::statistic::Statistic;
use crate::element::Node;
use crate::evidence::bounds::Bounds;
use crate::evidence::vocabulary::Kind;

/// `0` and `1` as fractions have lost their zeros: they do not stand for everything up to a half.
const COARSEST_FRACTION: f64 = 0.1;

/// It displays as `12/100`, or as the stated share.
#[derive(Clone, Copy)]
pub struct Risk<'a> {
    /// From 0 to 1.
    pub value: f64,
    /// What rounding, and a choice of sample sizes, leave open.
    pub bounds: Bounds,
    pub source: RiskSource<'a>,
}

#[derive(Clone, Copy)]
pub enum RiskSource<'a> {
    Counted { affected: Count<'a>, out_of: Count<'a> },
    Stated(Amount<'a>),
}

impl<'a> Statistic<'a> {
    /// Prefers the counts, unless a stated share is not their quotient.
    pub fn risk(&self) -> Option<Risk<'a>> {
        if !self.kind.is_none_or(|kind| kind.is_share() || kind == Kind::Count) {
            return None;
        }
        let readings = self.share_readings();
        let fits =
            |risk: &Risk| readings.is_empty() || readings.iter().any(|it| it.contains(risk.value));
        let counted =
            self.sample.sizes().filter_map(|out_of| Risk::counted(self.affected()?, out_of));
        let widen =
            |first: Risk<'a>, next: Risk| Risk { bounds: first.bounds.span(next.bounds), ..first };
        counted.filter(fits).reduce(widen).or_else(|| match readings[..] {
            [bounds] => {
                let source = RiskSource::Stated(self.amount?);
                Some(Risk { value: bounds.middle(), bounds, source })
            }
            _ => None,
        })
    }

    /// `numberAffected`, or else the statistic's own value if that counts participants.
    pub fn affected(&self) -> Option<Count<'a>> {
        let is_of_participants =
            |amount: &Amount| amount.is_unitless() || amount.kind_by_unit() == Some(Kind::Count);
        let own = || self.amount.filter(|it| self.is(Kind::Count) && is_of_participants(it));
        self.sample.affected.or_else(|| Count::read(own()?.node))
    }

    /// The value of a count, or else `numberAffected`.
    pub fn count(&self) -> Option<Count<'a>> {
        let own = self.amount.filter(|it| self.is(Kind::Count) && it.number.comparator.is_none());
        own.and_then(|amount| Count::read(amount.node)).or(self.sample.affected)
    }

    /// The fractions that a share or I squared can mean. Without a unit, real files write a
    /// percentage as 25 or as 0.25.
    pub fn share_readings(&self) -> Vec<Bounds> {
        let is_share = self.kind.is_some_and(|kind| kind.is_share() || kind == Kind::ISquared);
        let (true, Some(amount)) = (is_share, self.amount) else { return Vec::new() };
        let percent = amount.bounds() * 0.01;
        let mut fraction = amount.number;
        fraction.step = fraction.step.min(COARSEST_FRACTION);
        let is_plain = amount.is_unitless() || amount.kind_by_unit() == Some(Kind::Proportion);
        let is_fraction = (0.0..=1.0).contains(&amount.value());
        match self.kind {
            _ if amount.is_percent() => vec![percent],
            _ if !is_plain => Vec::new(),
            Some(Kind::Percentage | Kind::ISquared) if is_fraction => {
                vec![percent, fraction.bounds()]
            }
            Some(Kind::Percentage | Kind::ISquared) => vec![percent],
            _ if is_fraction => vec![fraction.bounds()],
            _ => Vec::new(),
        }
    }
}

impl<'a> Risk<'a> {
    fn counted(affected: Count<'a>, out_of: Count<'a>) -> Option<Self> {
        let value = affected.over(out_of);
        let source = RiskSource::Counted { affected, out_of };
        (0.0..=1.0).contains(&value).then_some(Self {
            value,
            bounds: Bounds::exactly(value),
            source,
        })
    }

    pub fn is_counted(self) -> bool {
        matches!(self.source, RiskSource::Counted { .. })
    }
}

impl fmt::Display for Risk<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.source {
            RiskSource::Counted { affected, out_of } => write!(formatter, "{affected}/{out_of}"),
            RiskSource::Stated(share) => share.fmt(formatter),
        }
    }
}

impl<'a> From<Risk<'a>> for Node<'a> {
    fn from(risk: Risk<'a>) -> Self {
        match risk.source {
            RiskSource::Counted { affected, .. } => affected.node,
            RiskSource::Stated(share) => share.node,
        }
    }
}

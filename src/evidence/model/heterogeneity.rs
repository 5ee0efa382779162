//! What a synthesis states of how much its studies differ.

use super::amount::Amount;
use super::statistic::{Pooling, Statistic};
use crate::evidence::bounds::Bounds;
use crate::evidence::statistics::Pooled;
use crate::evidence::vocabulary::{Kind, Method};

/// In percentage points.
const I_SQUARED_TOLERANCE: f64 = 1.0;

pub struct Heterogeneity<'a> {
    /// Cochran's Q.
    pub q: Option<Amount<'a>>,
    pub degrees: Option<Amount<'a>>,
    /// The p-value of Q.
    pub p: Option<Amount<'a>>,
    pub i_squared: Option<Amount<'a>>,
    pub tau_squared: Option<Amount<'a>>,
    /// The fractions that I squared can mean.
    i_squared_readings: Vec<Bounds>,
}

impl<'a> Statistic<'a> {
    /// What goes with Q may be nested under it, or stand beside it.
    pub fn heterogeneity(&self) -> Heterogeneity<'a> {
        let q = if self.is(Kind::Q) { Some(self) } else { self.only_attribute(Kind::Q) };
        let near = |kind| {
            q.and_then(|q| q.attributes_of(kind).next()).or_else(|| self.only_attribute(kind))
        };
        let i_squared = near(Kind::ISquared);
        let is_exact = |it: &Amount| it.value() >= 0.0 && it.number.comparator.is_none();
        Heterogeneity {
            q: q.and_then(|q| q.amount).filter(is_exact),
            degrees: q.and(near(Kind::DegreesOfFreedom)).and_then(|it| it.amount),
            p: q.and_then(|q| q.attribute(Kind::PValue).or_else(|| self.p_after(q))),
            i_squared: i_squared.and_then(|it| it.amount),
            tau_squared: near(Kind::TauSquared).and_then(|it| it.amount),
            i_squared_readings: i_squared.map(Self::share_readings).unwrap_or_default(),
        }
    }

    /// Whether its I squared may be from another tau squared than DerSimonian and Laird's, which
    /// alone gives the same as Q.
    pub fn may_take_i_squared_from_tau(&self) -> bool {
        let others =
            [Method::Reml, Method::PauleMandel, Method::OtherEstimator, Method::OtherPooling];
        let has_tau = self.parts().any(|part| part.is(Kind::TauSquared))
            || self.pooling() == Some(Pooling::RandomEffects);
        (has_tau && !self.mentions_anywhere(Method::DersimonianLaird))
            || others.into_iter().any(|method| self.mentions_anywhere(method))
    }

    /// The p-value that follows Q and its degrees of freedom among the attributes.
    fn p_after(&self, q: &Self) -> Option<Amount<'a>> {
        let mut after_q = self.attributes.iter().skip_while(|it| it.node != q.node).skip(1);
        let next = after_q.find(|it| !it.is(Kind::DegreesOfFreedom))?;
        let is_of_q = q.attributes.is_empty() || next.mentions(Method::OtherQuestion);
        if next.is(Kind::PValue) && is_of_q { next.amount } else { None }
    }
}

impl Heterogeneity<'_> {
    /// The percentages that the stated Q and degrees of freedom give.
    pub fn i_squared_of_q(&self) -> Option<Bounds> {
        let degrees = self.degrees?.value();
        Some(self.q?.bounds().map(|q| Pooled::i_squared_of_q(q, degrees)))
    }

    /// Whether the stated I squared can be one of these percentages, or cannot be read.
    pub fn may_have_i_squared(&self, percent: Bounds) -> bool {
        let allowed = percent.widened(I_SQUARED_TOLERANCE) * 0.01;
        let readings = &self.i_squared_readings;
        readings.is_empty() || readings.iter().any(|reading| allowed.overlaps(*reading))
    }
}

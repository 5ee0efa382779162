//! The effect that two arms give by plain arithmetic.

use std::fmt;

use super::arms::Arms;
use crate::element::Node;
use crate::evidence::bounds::Bounds;
use crate::evidence::model::{Amount, Evidence, Risk, Statistic, only};
use crate::evidence::rounded::write_figures;
use crate::evidence::vocabulary::{Kind, Measure, Method};

/// It displays with its arithmetic: `0.06 (12/100 - 6/100)`.
pub struct Crude<'a> {
    value: f64,
    pub bounds: Bounds,
    arithmetic: String,
    /// Each arm's mean, count or share.
    pub results: [Node<'a>; 2],
    /// The arms' other numbers that bear on it.
    pub premises: Vec<Node<'a>>,
}

impl<'a> Crude<'a> {
    /// The effect of the same kind as `stated`, if each arm has one statistic to work it out from.
    pub fn of(
        stated: &Statistic<'a>,
        arm: &Evidence<'a>,
        other_arm: &Evidence<'a>,
    ) -> Option<Self> {
        let kind = stated.kind?;
        if kind == Kind::StandardisedMeanDifference {
            return Self::standardised(Arms::read(stated, [arm, other_arm])?);
        }
        let is_usable = |it: &Statistic| match kind {
            Kind::MeanDifference => it.is(Kind::Mean),
            _ => it.risk().is_some(),
        };
        let [one, other] =
            [arm, other_arm].map(|arm| only(arm.in_category_of(stated).filter(|it| is_usable(it))));
        let (one, other) = (one?, other?);
        let crude = match kind {
            Kind::MeanDifference => Self::of_means(stated, one, other)?,
            _ => Self::of_risks(kind, one.risk()?, other.risk()?)?,
        };
        Some(Self {
            premises: [one, other].iter().filter_map(|it| Some(it.amount?.node)).collect(),
            ..crude
        })
    }

    fn of_means(
        stated: &Statistic<'a>,
        one: &Statistic<'a>,
        other: &Statistic<'a>,
    ) -> Option<Self> {
        let one = one.amount?.in_unit_of(stated.amount?)?;
        let other = other.amount?.in_unit_of(one)?.in_unit_of(stated.amount?)?;
        let subtrahend = if other.value() < 0.0 { format!("({other})") } else { other.to_string() };
        Some(Self {
            value: one.value() - other.value(),
            bounds: one.bounds() - other.bounds(),
            arithmetic: format!("{one} - {subtrahend}"),
            results: [one.node, other.node],
            premises: Vec::new(),
        })
    }

    /// Hedges' g, with bounds that hold Cohen's d too.
    fn standardised(arms: Arms<'a>) -> Option<Self> {
        let analyses = arms.analyses(Kind::StandardisedMeanDifference, 0.95);
        let estimates = || analyses.iter().map(|analysis| analysis.expected.estimate);
        Some(Self {
            value: estimates().next()?.middle(),
            bounds: estimates().reduce(Bounds::span)?,
            arithmetic: arms.to_string(),
            results: arms.0.map(|arm| arm.result.node),
            premises: arms.numbers().map(|number| number.node).collect(),
        })
    }

    fn of_risks(kind: Kind, one: Risk<'a>, other: Risk<'a>) -> Option<Self> {
        // With none or all affected, a ratio rests on a correction that the file does not give.
        let has_ratio = [one, other].iter().all(|it| it.bounds.least > 0.0 && it.bounds.most < 1.0);
        let (value, bounds, arithmetic) = match kind {
            Kind::RiskDifference => {
                (one.value - other.value, one.bounds - other.bounds, format!("{one} - {other}"))
            }
            Kind::RiskRatio if has_ratio => {
                (one.value / other.value, one.bounds / other.bounds, format!("{one} ÷ {other}"))
            }
            Kind::OddsRatio if has_ratio => (
                odds(one.value) / odds(other.value),
                one.bounds.map(odds) / other.bounds.map(odds),
                format!("the odds of {one} ÷ the odds of {other}"),
            ),
            _ => return None,
        };
        Some(Self {
            value,
            bounds,
            arithmetic,
            results: [one.into(), other.into()],
            premises: Vec::new(),
        })
    }
}

impl fmt::Display for Crude<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let value = write_figures(self.value, 2);
        let is_plain_decimal = value.contains('.') && !value.contains('e');
        let value = if is_plain_decimal {
            value.trim_end_matches('0').trim_end_matches('.')
        } else {
            &value
        };
        write!(formatter, "{value} ({})", self.arithmetic)
    }
}

fn odds(risk: f64) -> f64 {
    risk / (1.0 - risk)
}

/// By what a crude effect may be multiplied. A risk difference is also written per 100 or per 1000.
pub fn scales(kind: Kind, stated: Amount) -> &'static [f64] {
    match kind {
        _ if kind.compares_means() => &[1.0],
        _ if stated.is_percent() => &[100.0],
        Kind::RiskDifference if stated.is_unitless() => &[1.0, 100.0, 1e3],
        Kind::RiskDifference => &[1.0, 100.0, 1e3, 1e4, 1e5],
        _ => &[1.0],
    }
}

/// Whether the effect is one that no two arms give: a net effect, or a ratio derived from another.
pub fn is_passed_over(effect: &Evidence, statistic: &Statistic) -> bool {
    let is_derived_ratio =
        statistic.measure() == Some(Measure::Ratio) && statistic.mentions(Method::Derived);
    is_derived_ratio || statistic.mentions(Method::NetEffect) || effect.mentions(Method::NetEffect)
}

//! The effect that two arms give by plain arithmetic.

use std::fmt;

use super::bounds::Bounds;
use super::model::{Evidence, Risk, Statistic, only};
use super::rounded::write_figures;
use super::vocabulary::Kind;
use crate::element::Node;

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
        let value = if value.contains('e') {
            &value
        } else {
            value.trim_end_matches('0').trim_end_matches('.')
        };
        write!(formatter, "{value} ({})", self.arithmetic)
    }
}

/// The risk with the intervention, from a ratio of this kind and the risk without it.
pub fn risk_with(kind: Kind, ratio: f64, risk: f64) -> Option<f64> {
    let ratio = ratio.max(0.0);
    match kind {
        Kind::RiskRatio => Some((risk * ratio).min(1.0)),
        Kind::OddsRatio => Some(risk * ratio / (1.0 - risk + risk * ratio)),
        Kind::HazardRatio => Some(1.0 - (1.0 - risk).powf(ratio)),
        _ => None,
    }
}

fn odds(risk: f64) -> f64 {
    risk / (1.0 - risk)
}

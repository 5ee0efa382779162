//! The numbers of two arms, and what the usual unadjusted analyses make of them.

use std::fmt;

use crate::element::Node;
use crate::evidence::bounds::Bounds;
use crate::evidence::checks::expected::Expected;
use crate::evidence::model::{Evidence, Statistic, only};
use crate::evidence::rounded::Rounded;
use crate::evidence::statistics::distribution::{critical_t, critical_z, p_of_t};
use crate::evidence::statistics::{
    Counts, Effect, EffectMeasure, Means, StudyData, Summary, Table,
};
use crate::evidence::vocabulary::Kind;

/// The intervention, then the comparator. It displays as `12/100 against 6/100`.
#[derive(Clone, Copy)]
pub struct Arms<'a>(pub [Arm<'a>; 2]);

#[derive(Clone, Copy)]
pub struct Arm<'a> {
    /// The number affected, or the mean.
    pub result: Number<'a>,
    /// Only an arm with a mean has one.
    pub sd: Option<Number<'a>>,
    pub total: Number<'a>,
}

#[derive(Clone, Copy)]
pub struct Number<'a> {
    pub node: Node<'a>,
    pub rounded: Rounded,
}

/// What one method gives.
#[derive(Clone, Copy)]
pub struct Analysis {
    pub expected: Expected,
    pub p: Bounds,
}

/// An effect, with its degrees of freedom if its interval is from Student's t.
type MethodOfMeans = fn(Means) -> Option<(Effect, Option<f64>)>;

const OF_MEAN_DIFFERENCE: [MethodOfMeans; 4] = [
    |means| Some((means.difference()?, None)),
    |means| Some((means.difference_with_pooled_variance()?, None)),
    |means| Some((means.difference()?, Some(means.degrees_of_welch()))),
    |means| Some((means.difference_with_pooled_variance()?, Some(means.degrees_of_student()))),
];

const OF_STANDARDISED_DIFFERENCE: [MethodOfMeans; 3] = [
    |means| Some((means.hedges_g()?, None)),
    |means| Some((means.cohens_d()?, None)),
    |means| Some((means.cohens_d()?, Some(means.degrees_of_student()))),
];

impl<'a> Arms<'a> {
    /// `None` unless each arm has one statistic with all that the stated effect is worked out from.
    pub fn read(stated: &Statistic<'a>, arms: [&Evidence<'a>; 2]) -> Option<Self> {
        let kind = stated.kind?;
        let statistics = arms.map(|arm| arm.in_category_of(stated));
        let [one, other] = if kind.compares_counts() {
            statistics.map(|all| only(all.filter_map(Arm::of_counts)))
        } else if kind.compares_means() {
            let [one, other] = statistics.map(|all| only(all.filter(|it| it.is(Kind::Mean))));
            let in_unit = if kind == Kind::MeanDifference { stated } else { one? };
            [one?, other?].map(|it| Arm::of_mean(it, in_unit))
        } else {
            return None;
        };
        Some(Self([one?, other?]))
    }

    pub fn swapped(self) -> Self {
        Self([self.0[1], self.0[0]])
    }

    /// The numbers at their face value, without their rounding.
    pub fn as_written(mut self) -> Self {
        for arm in &mut self.0 {
            for number in [&mut arm.result].into_iter().chain(&mut arm.sd) {
                number.rounded.step = 0.0;
            }
        }
        self
    }

    pub fn numbers(self) -> impl Iterator<Item = Number<'a>> {
        self.0.into_iter().flat_map(|arm| [Some(arm.result), arm.sd, Some(arm.total)]).flatten()
    }

    /// `None` for arms with means.
    pub fn table(self) -> Option<Table> {
        let [intervention, comparator] = self
            .0
            .map(|arm| Counts { events: arm.result.rounded.value, total: arm.total.rounded.value });
        if self.0[0].sd.is_some() { None } else { Some(Table { intervention, comparator }) }
    }

    /// The usual analyses for an effect of this kind, with the commonest first.
    pub fn analyses(self, kind: Kind, level: f64) -> Vec<Analysis> {
        let Some(table) = self.table() else {
            let methods: &[MethodOfMeans] = match kind {
                Kind::MeanDifference => &OF_MEAN_DIFFERENCE,
                _ => &OF_STANDARDISED_DIFFERENCE,
            };
            return methods
                .iter()
                .filter_map(|&method| self.analyse_means(method, level))
                .collect();
        };
        let of = |table, measure| StudyData::Counts(table).effect(measure);
        let effects = match kind {
            Kind::RiskRatio => [of(table, EffectMeasure::RiskRatio), None],
            Kind::OddsRatio => {
                [EffectMeasure::OddsRatio, EffectMeasure::PetoOddsRatio].map(|it| of(table, it))
            }
            _ => [table, table.corrected()].map(|it| of(it, EffectMeasure::RiskDifference)),
        };
        effects
            .into_iter()
            .filter_map(|effect| Some(Analysis::of(effect?, None, critical_z(level)?)))
            .collect()
    }

    /// Spans the results at each extreme that the rounding of the means and deviations allows.
    fn analyse_means(self, method: MethodOfMeans, level: f64) -> Option<Analysis> {
        let summary = |arm: Arm, mean_side: f64, sd_side: f64| {
            let shifted = |it: Number, side: f64| it.rounded.value + side * it.rounded.step / 2.0;
            Some(Summary {
                mean: shifted(arm.result, mean_side),
                sd: shifted(arm.sd?, sd_side).max(0.0),
                total: arm.total.rounded.value,
            })
        };
        let at = |mean_side: f64, sd_side: f64| {
            let intervention = summary(self.0[0], mean_side, sd_side)?;
            method(Means { intervention, comparator: summary(self.0[1], -mean_side, sd_side)? })
        };
        let (_, degrees) = at(0.0, 0.0)?;
        let critical = degrees.map_or(critical_z(level), |degrees| critical_t(level, degrees))?;
        let extremes = [(-1.0, -1.0), (-1.0, 1.0), (1.0, -1.0), (1.0, 1.0), (0.0, 0.0)];
        let results = extremes
            .into_iter()
            .filter_map(|(mean, sd)| Some(Analysis::of(at(mean, sd)?.0, degrees, critical)));
        let mut all = results.reduce(|all, next| Analysis {
            expected: all.expected.span(next.expected),
            p: all.p.span(next.p),
        })?;
        if all.expected.estimate.contains(0.0) {
            all.p.most = 1.0;
        }
        Some(all)
    }
}

impl<'a> Arm<'a> {
    fn of_counts(statistic: &Statistic<'a>) -> Option<Self> {
        if !statistic.risk()?.is_counted() {
            return None;
        }
        let result = Number::read(statistic.affected()?.node)?;
        Some(Self { result, sd: None, total: Number::read(statistic.sample.size()?.node)? })
    }

    /// `None` if its numbers are not written in the unit of the other statistic.
    fn of_mean(statistic: &Statistic<'a>, in_unit: &Statistic<'a>) -> Option<Self> {
        let mean = statistic.amount?;
        let [result, sd] = [mean, statistic.attribute(Kind::StandardDeviation)?].map(|amount| {
            let converted = amount.in_unit_of(mean)?.in_unit_of(in_unit.amount?)?;
            let is_as_written =
                converted.number == amount.number && amount.number.comparator.is_none();
            is_as_written.then_some(Number { node: amount.node, rounded: amount.number })
        });
        Some(Self {
            result: result?,
            sd: Some(sd?),
            total: Number::read(statistic.sample.size()?.node)?,
        })
    }
}

impl<'a> Number<'a> {
    fn read(node: Node<'a>) -> Option<Self> {
        Some(Self { node, rounded: Rounded::parse(node.text()?)? })
    }

    /// As the file has it.
    pub fn text(self) -> &'a str {
        self.node.text().unwrap_or_default()
    }
}

impl Analysis {
    fn of(effect: Effect, degrees: Option<f64>, critical: f64) -> Self {
        let expected = Expected {
            estimate: Bounds::exactly(effect.estimate),
            half_width: Bounds::exactly(effect.standard_error() * critical),
        };
        let p = degrees.map_or(effect.p(), |degrees| p_of_t(effect.z(), degrees));
        Self { expected, p: Bounds::exactly(p) }
    }
}

impl fmt::Display for Arms<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let [one, other] = self.0.map(|Arm { result, sd, total }| match sd {
            Some(sd) => format!("{} with SD {} in {}", result.text(), sd.text(), total.text()),
            None => format!("{}/{}", result.text(), total.text()),
        });
        write!(formatter, "{one} against {other}")
    }
}

//! Sorts the estimates of a report or a file into plots, one for each scale.

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::forest::{Plot, Row};
use super::numbers;
use crate::element::Node;
use crate::evidence::{Amount, Evidence, Kind, Measure, Report, Role, Statistic};
use crate::report::html::words;

/// Any number of reports may cite one Evidence, so each reads no more of it than this. Its own
/// file's plots have the rest.
pub const MOST_CITED_STATISTICS: usize = 100;

/// A unit with one of these words is another for each instrument.
const VAGUE_UNITS: [&str; 4] = ["scale", "score", "point", "unit"];

#[derive(Default)]
pub struct Estimates<'a> {
    plots: IndexMap<Scale<'a>, Plot<'a>>,
}

/// Estimates share an axis only if all of this is the same.
#[derive(PartialEq, Eq, Hash)]
struct Scale<'a> {
    measure: String,
    unit: Option<String>,
    /// Where the unit does not tell one scale from another: the outcome, or else the Evidence.
    subject: Option<Result<&'a str, Node<'a>>>,
    /// Without a unit, a difference of risks is written as a fraction or as a percentage.
    exceeds_one: bool,
}

impl<'a> Estimates<'a> {
    /// The comparisons that it cites, or else whatever estimates it cites.
    pub fn of_report(report: &Report<'a>) -> Self {
        let rows = report.summaries.iter().flat_map(|summary| &summary.rows);
        let row_titles: FxHashMap<Node, &str> = rows
            .flat_map(|row| row.effects.iter().filter_map(|it| Some((it.node, row.title?))))
            .collect();
        let mut seen = FxHashSet::default();
        let entries = report.top.with_descendants().flat_map(|section| &section.entries);
        let (mut effects, mut others) = (Self::default(), Self::default());
        for entry in entries.filter(|entry| seen.insert(entry.node)) {
            for statistic in entry.statistics.iter().take(MOST_CITED_STATISTICS) {
                let is_effect =
                    statistic.measure().is_some() || row_titles.contains_key(&entry.node);
                let group = if is_effect { &mut effects } else { &mut others };
                match row_titles.get(&entry.node) {
                    Some(title) => group.add(entry, statistic, Some(title)),
                    None => group.add(entry, statistic, entry.title()),
                }
            }
        }
        if effects.plots.is_empty() { others } else { effects }
    }

    /// Those that are not `drawn` yet.
    pub fn of_file(all: &[Rc<Evidence<'a>>], drawn: &FxHashSet<Node<'a>>) -> Self {
        let mut estimates = Self::default();
        for evidence in all {
            // The title of a file's only Evidence is the heading.
            let title = evidence.title().filter(|_| all.len() > 1);
            for statistic in evidence.statistics.iter().filter(|it| !drawn.contains(&it.node)) {
                estimates.add(evidence, statistic, title);
            }
        }
        estimates
    }

    pub fn statistics(&self) -> impl Iterator<Item = Node<'a>> {
        self.plots.values().flat_map(|plot| &plot.rows).filter_map(|row| row.statistic)
    }

    pub fn into_plots(self) -> impl Iterator<Item = Plot<'a>> {
        self.plots.into_values()
    }

    /// Passes over what is neither an effect nor has an interval.
    fn add(&mut self, evidence: &Evidence<'a>, statistic: &Statistic<'a>, title: Option<&str>) {
        let is_estimate = statistic.measure().is_some() || statistic.estimate().is_some();
        let Some(point) = statistic.amount.filter(|_| is_estimate) else { return };
        let outcome = evidence.names(Role::Outcome).next();
        let label = title.or(outcome).or(evidence.title()).unwrap_or("Estimate");
        let row = Row {
            detail: statistic.category().map(words::name),
            ..Row::new(words::name(label), statistic)
        };
        let scale = Scale::new(statistic, point, outcome.ok_or(evidence.node));
        self.plots.entry(scale).or_insert_with(|| Plot::new(statistic, point)).rows.push(row);
    }
}

impl<'a> Scale<'a> {
    fn new(statistic: &Statistic, point: Amount, subject: Result<&'a str, Node<'a>>) -> Self {
        let is_ratio = statistic.measure() == Some(Measure::Ratio);
        let unit = numbers::unit(point).filter(|_| !is_ratio || point.is_percent());
        let is_of_shares =
            statistic.kind.is_some_and(|it| it.is_share() || it == Kind::RiskDifference);
        let is_pure_number =
            is_ratio || is_of_shares || statistic.is(Kind::StandardisedMeanDifference);
        let is_telling = unit.as_ref().is_some_and(|unit| {
            let unit = unit.to_lowercase();
            !VAGUE_UNITS.iter().any(|word| unit.contains(word))
        });
        let bounds = statistic.estimate().into_iter().flat_map(|it| [it.low, it.high]);
        let is_large = bounds.chain([point]).any(|it| it.value().abs() > 1.0);
        Self {
            measure: numbers::measure_name(statistic),
            subject: (!is_pure_number && !is_telling).then_some(subject),
            exceeds_one: is_of_shares && unit.is_none() && is_large,
            unit,
        }
    }
}

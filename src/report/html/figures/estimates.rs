//! Sorts the estimates of a report or a file into plots, one for each scale.

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::forest::{Plot, Row};
use super::marks::Sides;
use super::{narrative, numbers};
use crate::element::Node;
use crate::evidence::{Evidence, Kind, Measure, Outcome, Report, Role, SectionCode, Statistic};
use crate::report::html::words;
use crate::wording::count;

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
#[derive(Clone, PartialEq, Eq, Hash)]
struct Scale<'a> {
    measure: String,
    sides: Sides,
    unit: Option<String>,
    /// Where the unit does not tell one scale from another: the outcome, or else the Evidence.
    subject: Option<Result<&'a str, Node<'a>>>,
    /// Without a unit, a difference of risks is written as a fraction or as a percentage.
    exceeds_one: bool,
}

/// A statistic, with what its report says of it.
struct Cited<'c, 'a> {
    evidence: &'c Evidence<'a>,
    statistic: &'c Statistic<'a>,
    title: Option<&'c str>,
    sides: Sides,
    outcome: Option<&'c Outcome<'a>>,
}

impl<'a> Estimates<'a> {
    /// The comparisons that it cites, or else whatever estimates it cites. Outside its summaries of
    /// findings, those that a synthesis has `drawn` are left out.
    pub fn of_report(report: &Report<'a>, drawn: &FxHashSet<Node<'a>>) -> Self {
        let rows = || report.summaries.iter().flat_map(|summary| &summary.rows);
        let mut outcomes: FxHashMap<Node, (&Outcome, bool)> = FxHashMap::default();
        for (outcome, is_row) in
            rows().map(|it| (it, true)).chain(report.outcomes.iter().map(|it| (it, false)))
        {
            for effect in &outcome.effects {
                outcomes.entry(effect.node).or_insert((outcome, is_row));
            }
        }
        let mut seen = FxHashSet::default();
        let entries = report.top.with_descendants().flat_map(|section| &section.entries);
        let (mut effects, mut others, mut has_effects) = (Self::default(), Self::default(), false);
        for entry in entries.filter(|entry| seen.insert(entry.node)) {
            let (outcome, is_row) =
                outcomes.get(&entry.node).map_or((None, false), |it| (Some(it.0), it.1));
            let row_title = if is_row { outcome.and_then(|it| it.title) } else { None };
            let (title, sides) = (row_title.or(entry.title()), Sides::of(entry, is_row));
            for statistic in entry.statistics.iter().take(MOST_CITED_STATISTICS) {
                let is_effect = is_row || numbers::measure(statistic).is_some();
                has_effects |= is_effect;
                if is_row || !drawn.contains(&statistic.node) {
                    let group = if is_effect { &mut effects } else { &mut others };
                    group.add(&Cited { evidence: entry, statistic, title, sides, outcome });
                }
            }
        }
        effects.keep_each_outcome(report);
        if has_effects { effects } else { others }
    }

    /// Those that are not `drawn` yet.
    pub fn of_file(all: &[Rc<Evidence<'a>>], drawn: &FxHashSet<Node<'a>>) -> Self {
        let mut estimates = Self::default();
        for evidence in all {
            // The title of a file's only Evidence is the heading.
            let title = if all.len() > 1 { evidence.title() } else { None };
            let sides = Sides::of(evidence, false);
            for statistic in evidence.statistics.iter().filter(|it| !drawn.contains(&it.node)) {
                estimates.add(&Cited { evidence, statistic, title, sides, outcome: None });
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
    fn add(&mut self, cited: &Cited<'_, 'a>) {
        let &Cited { evidence, statistic, title, sides, .. } = cited;
        let has_interval = statistic.amount.is_some() && statistic.intervals().next().is_some();
        if numbers::measure(statistic).is_none() && !has_interval {
            return;
        }
        let label = title.or(evidence.names(Role::Outcome).next()).or(evidence.title());
        let row = Row {
            detail: numbers::distinction(evidence, statistic),
            section: cited.outcome.map(|outcome| outcome.section),
            ..Row::new(words::name(label.unwrap_or("Estimate")), statistic)
        };
        let mut scale = Scale::new(cited);
        // An effect that is not estimable has no unit, and goes with the last of its measure.
        let is_alike = |it: &&Scale| it.measure == scale.measure && it.sides == sides;
        if statistic.amount.is_none()
            && let Some(alike) = self.plots.keys().rev().find(is_alike)
        {
            scale = alike.clone();
        }
        let new_plot = || {
            let mut plot = Plot::new(statistic, sides);
            if let Some(unit) = unit_by_arms(cited) {
                plot.title = format!("{}, {unit}", plot.title);
                plot.notes.push(
                    "The file gives no unit. This one is what the arms' risks imply.".to_owned(),
                );
            }
            plot
        };
        self.plots.entry(scale).or_insert_with(new_plot).rows.push(row);
    }

    /// Gives a row to each outcome of a summary of findings that has no mark in any plot. It goes
    /// in the plots of the measures that its narrative names, or else in the first.
    fn keep_each_outcome(&mut self, report: &Report<'a>) {
        const MOST_PLOTS: usize = 20;
        let rows: Vec<&Outcome> = report.summaries.iter().flat_map(|it| &it.rows).collect();
        let order: FxHashMap<Node, usize> =
            rows.iter().enumerate().map(|(at, it)| (it.section, at)).collect();
        let sections: FxHashMap<_, _> =
            report.top.with_descendants().map(|it| (it.node, it)).collect();
        let marked: FxHashSet<Node> =
            self.plots.values().flat_map(|plot| &plot.rows).filter_map(|row| row.section).collect();
        let is_of_summary = |plot: &&mut Plot| {
            plot.rows.iter().any(|row| row.section.is_some_and(|it| order.contains_key(&it)))
        };
        let mut plots: Vec<&mut Plot> =
            self.plots.values_mut().filter(is_of_summary).take(MOST_PLOTS).collect();
        for outcome in rows.iter().filter(|it| !marked.contains(&it.section)) {
            let mut cells =
                sections.get(&outcome.section).into_iter().flat_map(|row| &row.sections);
            let cell = cells.find(|cell| cell.code == Some(SectionCode::Effect));
            let narrated =
                cell.and_then(|cell| narrative::of_section(cell.node)).unwrap_or_default();
            let is_absent = cell.is_some_and(|cell| !cell.is_complete);
            let is_named = |plot: &Plot| plot.is_named_in(&narrated);
            let is_named_anywhere = plots.iter().any(|plot| is_named(plot));
            for (position, plot) in plots.iter_mut().enumerate() {
                if is_named(plot) || (position == 0 && !is_named_anywhere) {
                    let label = words::name(outcome.title.unwrap_or("Outcome"));
                    plot.rows.push(Row {
                        detail: Some(format!("The report says: {narrated}"))
                            .filter(|it| it.contains(char::is_numeric)),
                        section: Some(outcome.section),
                        ..Row::absent(
                            label,
                            if is_absent { "Not in this run" } else { "No estimate" },
                        )
                    });
                }
            }
        }
        for plot in plots {
            plot.rows.sort_by_key(|row| {
                row.section.and_then(|it| order.get(&it)).unwrap_or(&usize::MAX)
            });
            let shown: FxHashSet<Node> = plot.rows.iter().filter_map(|row| row.section).collect();
            let elsewhere = rows.iter().filter(|it| !shown.contains(&it.section)).count();
            if elsewhere > 0 {
                plot.notes.push(format!(
                    "In other plots, on other scales: {} of the table.",
                    count(elsewhere, "outcome")
                ));
            }
        }
    }
}

impl<'a> Scale<'a> {
    fn new(cited: &Cited<'_, 'a>) -> Self {
        let &Cited { evidence, statistic, sides, .. } = cited;
        let is_ratio = numbers::measure(statistic) == Some(Measure::Ratio);
        let own_unit = statistic.amount.and_then(numbers::unit).filter(|it| !is_ratio || it == "%");
        let unit = own_unit.or_else(|| unit_by_arms(cited).map(str::to_owned));
        let is_of_shares =
            statistic.kind.is_some_and(|it| it.is_share() || it == Kind::RiskDifference);
        let is_pure_number =
            is_ratio || is_of_shares || statistic.is(Kind::StandardisedMeanDifference);
        let is_telling = unit.as_ref().is_some_and(|unit| {
            let unit = unit.to_lowercase();
            !VAGUE_UNITS.iter().any(|word| unit.contains(word))
        });
        let bounds = statistic.estimate().into_iter().flat_map(|it| [it.low, it.high]);
        let is_large = bounds.chain(statistic.amount).any(|it| it.value().abs() > 1.0);
        let subject = evidence.names(Role::Outcome).next().ok_or(evidence.node);
        Self {
            measure: numbers::measure_name(statistic),
            sides,
            subject: if is_pure_number || is_telling { None } else { Some(subject) },
            exceeds_one: is_of_shares && unit.is_none() && is_large && sides != Sides::NetEffect,
            unit,
        }
    }
}

/// The unit of a risk difference that has none, where its arms show that it is no plain fraction.
fn unit_by_arms(cited: &Cited<'_, '_>) -> Option<&'static str> {
    let is_bare = cited.statistic.is(Kind::RiskDifference) && cited.statistic.amount?.is_unitless();
    match cited.outcome?.scale_of(cited.statistic)? {
        100.0 if is_bare => Some("percentage points"),
        1000.0 if is_bare => Some("per 1000"),
        _ => None,
    }
}

//! The cells of one row of a summary of findings. A cell shows the numbers of the Evidence that it
//! cites, or else the words of its own narrative.

use maud::{Markup, html};

use super::estimates::MOST_CITED_STATISTICS;
use super::{narrative, numbers, phrases};
use crate::element::Node;
use crate::evidence::{
    Amount, Entry, Kind, Measure, Outcome, Risk, RiskSource, SectionCode, Statistic,
};
use crate::report::html::words;
use crate::wording::count;

/// A cell has room for no more statistics than this.
const MOST_IN_A_CELL: usize = 4;

pub struct Cells<'o, 'a> {
    pub outcome: &'o Outcome<'a>,
    /// The row's child sections.
    pub sections: Vec<(SectionCode, Node<'a>)>,
}

impl<'a> Cells<'_, 'a> {
    /// A row may assume several risks, such as a low and a high one.
    pub fn comparator(&self) -> Option<Markup> {
        let cited = together(
            &self.outcome.comparators.iter().filter_map(|it| self.arm(it)).collect::<Vec<_>>(),
        );
        cited.or_else(|| self.narrated_arm(SectionCode::Comparator))
    }

    pub fn intervention(&self) -> Option<Markup> {
        let cited = self.outcome.intervention.as_ref().and_then(|it| self.arm(it));
        if cited.is_some() && !self.outcome.is_intervention_calculated {
            return cited;
        }
        self.narrated_arm(SectionCode::Intervention).or_else(|| {
            let calculated =
                cited.or_else(|| self.narrated_arm(SectionCode::CalculatedIntervention))?;
            Some(html! { (calculated) small { "calculated" } })
        })
    }

    pub fn difference(&self) -> Option<Markup> {
        self.effects(Some(Measure::Difference))
            .or_else(|| self.narrated_effect(Measure::Difference))
    }

    pub fn relative_effect(&self) -> Option<Markup> {
        let of_unknown_type =
            || if self.difference().is_none() { self.effects(None) } else { None };
        let cited = self.effects(Some(Measure::Ratio));
        cited.or_else(|| self.narrated_effect(Measure::Ratio)).or_else(of_unknown_type)
    }

    pub fn participants(&self) -> Option<Markup> {
        let (size, studies) = (self.outcome.sample.size(), self.outcome.sample.studies);
        if size.or(studies).is_none() {
            return self.narrated_number(SectionCode::SampleSize);
        }
        Some(html! {
            @if let Some(size) = size { (words::grouped(size.value)) " " }
            @if let Some(studies) = studies {
                small { "(" (studies) @if studies.value == 1 { " study)" } @else { " studies)" } }
            }
        })
    }

    pub fn comment(&self) -> Option<Markup> {
        let mut effects = self.outcome.effects.iter();
        if let Some(assertion) = effects.find_map(|effect| effect.node.text_of("assertion")) {
            return Some(html! { (words::prose(assertion)) });
        }
        // An authoring tool fills an empty cell with a remark in square brackets.
        let narrated = self.narrated(SectionCode::Assertion);
        narrated
            .filter(|it| !(it.starts_with('[') && it.ends_with(']')))
            .map(|it| html! { em { (it) } })
    }

    pub fn narrated(&self, code: SectionCode) -> Option<String> {
        let mut sections = self.sections.iter().filter(|(own, _)| *own == code);
        sections.find_map(|(_, section)| narrative::of_section(*section))
    }

    /// Everything that the row shows, for a finding to point into.
    pub fn elements(&self) -> impl Iterator<Item = Node<'a>> {
        let Outcome { comparators, intervention, effects, certainty, section, .. } = self.outcome;
        let entries = comparators.iter().chain(intervention).chain(effects);
        let statistics = entries.flat_map(statistics).map(|statistic| statistic.node);
        statistics.chain(certainty.as_ref().map(|it| it.node)).chain([*section])
    }

    fn narrated_number(&self, code: SectionCode) -> Option<Markup> {
        let text = self.narrated(code).filter(|text| has_number(text))?;
        Some(html! { i { (text) } })
    }

    /// A narrative can be stale, so it is not shown beside an effect that is cited.
    fn narrated_effect(&self, measure: Measure) -> Option<Markup> {
        let mut cited = self.outcome.effects.iter().flat_map(statistics);
        if cited.any(|it| it.measure().is_some() && it.amount.is_some()) {
            return None;
        }
        let text = phrases::stating(measure, &self.narrated(SectionCode::Effect)?);
        let text = phrases::risk_difference_per_thousand(&text, per_thousand).unwrap_or(text);
        // A cell with an `i` is widened, and two more of those push the comments out of sight.
        if has_number(&text) { Some(html! { em { (text) } }) } else { None }
    }

    /// A percentage is also given per 1000, as the other cells are.
    fn narrated_arm(&self, code: SectionCode) -> Option<Markup> {
        let text = self.narrated(code).filter(|text| has_number(text))?;
        let share = if self.compares_means() { None } else { phrases::closing_share(&text) };
        let Some(share) = share else { return Some(html! { i { (text) } }) };
        Some(html! { b { (per_thousand(share)) " per 1000" } " " small { i { (text) } } })
    }

    fn compares_means(&self) -> bool {
        let Outcome { effects, comparators, intervention, .. } = self.outcome;
        let of_effects = || effects.iter().flat_map(statistics).filter_map(|it| it.kind);
        let mut of_arms = comparators.iter().chain(intervention).flat_map(statistics);
        of_effects().any(Kind::compares_means)
            || (!of_effects().any(Kind::compares_counts) && of_arms.any(|it| it.is(Kind::Mean)))
    }

    /// One group's result: its mean or its risk, whichever the row compares, or else what it first states.
    fn arm(&self, entry: &Entry) -> Option<Markup> {
        let stated = || statistics(entry).filter(|it| it.amount.is_some());
        let mean = if self.compares_means() { stated().find(|it| it.is(Kind::Mean)) } else { None };
        let with_risk = statistics(entry).find_map(|it| Some((it, it.risk()?)));
        let (statistic, result) = if let (None, Some((statistic, share))) = (mean, with_risk) {
            (statistic, risk(share))
        } else {
            let statistic = mean.or_else(|| stated().next())?;
            let value = numbers::with_unit(statistic.amount?, None);
            (statistic, html! { (numbers::measure_name(statistic)) " " b { (value) } })
        };
        Some(html! { (result) (remark(statistic.category().map(words::name))) })
    }

    fn effects(&self, measure: Option<Measure>) -> Option<Markup> {
        let mut parts = Vec::new();
        for entry in &self.outcome.effects {
            let of_measure = statistics(entry).filter(|it| numbers::measure(it) == measure);
            parts.extend(of_measure.filter_map(|it| self.effect(entry, it)));
        }
        together(&parts)
    }

    fn effect(&self, entry: &Entry<'a>, statistic: &Statistic<'a>) -> Option<Markup> {
        let (point, estimate) = (statistic.amount?, statistic.estimate());
        let interval = estimate.map(|it| it.interval).or_else(|| statistic.intervals().next());
        let level = interval.map(numbers::interval_name).filter(|it| it != "95% CI");
        let is_of_risks = statistic.is(Kind::RiskDifference) && !entry.is_net_effect();
        let scale = if is_of_risks { self.outcome.scale_of(statistic) } else { None };
        let (headline, bounds) =
            scale.and_then(|it| in_natural_frequencies(statistic, it)).unwrap_or_else(|| {
                let name = numbers::short_measure_name(statistic);
                let bounds =
                    estimate.map(numbers::bounds).or_else(|| numbers::one_bound(interval?, point));
                (format!("{name} {}", numbers::with_unit(point, estimate)), bounds)
            });
        Some(html! {
            b { (headline) }
            @if let Some(bounds) = bounds {
                " " small { "(" @if let Some(level) = level { (level) " " } (bounds) ")" }
            }
            (remark(numbers::distinction(entry, statistic)))
            @if is_of_risks && scale.is_none() && point.is_unitless() { " " small { "as written, with no unit" } }
        })
    }
}

/// Passes over the many ways of saying "not reported".
fn has_number(text: &str) -> bool {
    text.contains(char::is_numeric)
}

fn statistics<'e, 'a>(entry: &'e Entry<'a>) -> impl Iterator<Item = &'e Statistic<'a>> {
    entry.statistics.iter().take(MOST_CITED_STATISTICS)
}

fn together(parts: &[Markup]) -> Option<Markup> {
    if parts.is_empty() {
        return None;
    }
    Some(html! {
        @for part in parts.iter().take(MOST_IN_A_CELL) { div { (part) } }
        @if parts.len() > MOST_IN_A_CELL { small { "and " (count(parts.len() - MOST_IN_A_CELL, "other")) } }
    })
}

fn risk(risk: Risk) -> Markup {
    html! {
        b { (per_thousand(risk.value)) " per 1000" }
        @if let RiskSource::Counted { affected, out_of } = risk.source {
            " " small { "(" (words::grouped(affected.value)) " of " (words::grouped(out_of.value)) ")" }
        }
    }
}

/// A risk difference as "23 fewer per 1000", with its bounds. `whole` stands for everybody in its numbers.
fn in_natural_frequencies(statistic: &Statistic, whole: f64) -> Option<(String, Option<String>)> {
    let change = |amount: Amount| {
        let share = amount.value() / whole;
        if share.abs() > 1.0 || amount.number.comparator.is_some() {
            return None;
        }
        Some(format!(
            "{} {}",
            per_thousand(share.abs()),
            if share < 0.0 { "fewer" } else { "more" }
        ))
    };
    let interval = statistic.estimate().map(|it| (Some(it.low), Some(it.high)));
    let bounds = match interval.or_else(|| statistic.intervals().next().map(|it| (it.low, it.high)))
    {
        Some((Some(low), Some(high))) => Some(format!("{} to {}", change(low)?, change(high)?)),
        Some((Some(low), None)) => Some(format!("from {}", change(low)?)),
        Some((None, Some(high))) => Some(format!("up to {}", change(high)?)),
        _ => None,
    };
    Some((format!("{} per 1000", change(statistic.amount?)?), bounds))
}

/// A rare event must not round to none.
fn per_thousand(share: f64) -> String {
    let number = share * 1000.0;
    words::rounded(number, if number.abs() < 0.1 { 4 } else { usize::from(number.abs() < 1.0) })
}

fn remark(text: Option<String>) -> Markup {
    html! { @if let Some(text) = text { " " small { (text) } } }
}

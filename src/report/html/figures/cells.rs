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
    pub fn comparator(&self) -> Option<Markup> {
        let cited = self.outcome.comparator.as_ref().and_then(arm);
        cited.or_else(|| self.narrated_number(SectionCode::Comparator))
    }

    pub fn intervention(&self) -> Option<Markup> {
        let cited = || self.outcome.intervention.as_ref().and_then(arm);
        let observed = cited().filter(|_| !self.outcome.is_intervention_calculated);
        observed.or_else(|| self.narrated_number(SectionCode::Intervention)).or_else(|| {
            let narrated = || self.narrated_number(SectionCode::CalculatedIntervention);
            Some(html! { (cited().or_else(narrated)?) small { "calculated" } })
        })
    }

    pub fn difference(&self) -> Option<Markup> {
        self.effects(Some(Measure::Difference))
            .or_else(|| self.narrated_effect(Measure::Difference))
    }

    pub fn relative_effect(&self) -> Option<Markup> {
        let of_unknown_type = || self.difference().is_none().then(|| self.effects(None))?;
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
        let assertion = effects.find_map(|effect| effect.node.text_of("assertion"))?;
        Some(html! { (words::prose(assertion)) })
    }

    pub fn narrated(&self, code: SectionCode) -> Option<String> {
        let mut sections = self.sections.iter().filter(|(own, _)| *own == code);
        sections.find_map(|(_, section)| narrative::of_section(*section))
    }

    /// Everything that the row shows, for a finding to point into.
    pub fn elements(&self) -> impl Iterator<Item = Node<'a>> {
        let Outcome { comparator, intervention, effects, certainty, section, .. } = self.outcome;
        let entries = comparator.iter().chain(intervention).chain(effects);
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
        // A cell with an `i` is widened, and two more of those push the comments out of sight.
        has_number(&text).then(|| html! { em { (text) } })
    }

    fn effects(&self, measure: Option<Measure>) -> Option<Markup> {
        let all = self.outcome.effects.iter().flat_map(statistics);
        together(all.filter(|it| it.measure() == measure).filter_map(effect).collect())
    }
}

/// Passes over the many ways of saying "not reported".
fn has_number(text: &str) -> bool {
    text.contains(char::is_numeric)
}

fn statistics<'e, 'a>(entry: &'e Entry<'a>) -> impl Iterator<Item = &'e Statistic<'a>> {
    entry.statistics.iter().take(MOST_CITED_STATISTICS)
}

fn together(parts: Vec<Markup>) -> Option<Markup> {
    (!parts.is_empty()).then(|| {
        html! {
            @for part in parts.iter().take(MOST_IN_A_CELL) { div { (part) } }
            @if parts.len() > MOST_IN_A_CELL { small { "and " (count(parts.len() - MOST_IN_A_CELL, "other")) } }
        }
    })
}

/// One group's result: a risk if it has one, and else what it first states.
fn arm(entry: &Entry) -> Option<Markup> {
    let with_risk = statistics(entry).find_map(|it| Some((it, risk(it.risk()?))));
    let (statistic, result) = with_risk.or_else(|| {
        let (statistic, amount) = statistics(entry).find_map(|it| Some((it, it.amount?)))?;
        Some((
            statistic,
            html! { (numbers::measure_name(statistic)) " " b { (numbers::with_unit(amount, None)) } },
        ))
    })?;
    Some(html! { (result) (category(statistic)) })
}

fn risk(risk: Risk) -> Markup {
    html! {
        b { (per_thousand(risk.value)) " per 1000" }
        @if let RiskSource::Counted { affected, out_of } = risk.source {
            " " small { "(" (words::grouped(affected.value)) " of " (words::grouped(out_of.value)) ")" }
        }
    }
}

fn effect(statistic: &Statistic) -> Option<Markup> {
    let (point, estimate) = (statistic.amount?, statistic.estimate());
    let level = estimate.map(|it| numbers::interval_name(it.interval)).filter(|it| it != "95% CI");
    let (headline, bounds) = in_natural_frequencies(statistic).unwrap_or_else(|| {
        let name = numbers::short_measure_name(statistic);
        (format!("{name} {}", numbers::with_unit(point, estimate)), estimate.map(numbers::bounds))
    });
    Some(html! {
        b { (headline) }
        @if let Some(bounds) = bounds {
            " " small { "(" @if let Some(level) = level { (level) " " } (bounds) ")" }
        }
        (category(statistic))
    })
}

/// A risk difference as "23 fewer per 1000", with its bounds. `None` if its unit is in doubt.
fn in_natural_frequencies(statistic: &Statistic) -> Option<(String, Option<String>)> {
    let point = statistic.amount.filter(|_| statistic.is(Kind::RiskDifference))?;
    let whole = if point.is_percent() { 100.0 } else { point.is_unitless().then_some(1.0)? };
    let change = |amount: Amount| {
        let share = amount.value() / whole;
        let direction = if share < 0.0 { "fewer" } else { "more" };
        let is_plain = share.abs() <= 1.0 && amount.number.comparator.is_none();
        is_plain.then(|| format!("{} {direction}", per_thousand(share.abs())))
    };
    let bounds = match statistic.estimate() {
        Some(estimate) => Some(format!("{} to {}", change(estimate.low)?, change(estimate.high)?)),
        None => None,
    };
    Some((format!("{} per 1000", change(point)?), bounds))
}

/// A rare event must not round to none.
fn per_thousand(share: f64) -> String {
    let number = share * 1000.0;
    words::rounded(number, if number < 0.1 { 4 } else { usize::from(number < 1.0) })
}

fn category(statistic: &Statistic) -> Markup {
    html! { @if let Some(category) = statistic.category() { " " small { (words::name(category)) } } }
}

//! An effect is about what its two arms give, and a risk difference follows from its ratio.

use crate::diagnostic::rules;
use crate::evidence::bounds::Bounds;
use crate::evidence::crude::{Crude, risk_with};
use crate::evidence::findings::Findings;
use crate::evidence::model::{Amount, Entry, Estimate, Outcome, Report, Risk, Statistic, only};
use crate::evidence::vocabulary::{Kind, Measure, Method};
use crate::wording;

pub fn check<'a>(report: &Report<'a>, findings: &mut Findings<'a>) {
    for outcome in report.all_outcomes() {
        for effect in &outcome.effects {
            for statistic in &effect.statistics {
                check_against_arms(outcome, effect, statistic, findings);
            }
        }
    }
    for row in report.summaries.iter().flat_map(|summary| &summary.rows) {
        check_absolute_effect(row, findings);
    }
}

fn check_against_arms<'a>(
    outcome: &Outcome<'a>,
    effect: &Entry<'a>,
    statistic: &Statistic<'a>,
    findings: &mut Findings<'a>,
) {
    let (Some(intervention), Some(comparator)) = (&outcome.intervention, &outcome.comparator)
    else {
        return;
    };
    let crude = |one, other| Crude::of(statistic, one, other);
    let (Some(forward), Some(reversed)) =
        (crude(intervention, comparator), crude(comparator, intervention))
    else {
        return;
    };
    let estimate = statistic.estimate();
    let (Some(kind), Some(point)) =
        (statistic.kind, estimate.map(|it| it.point).or(statistic.amount))
    else {
        return;
    };
    let fits = |crude: &Crude, stated: Bounds| {
        scales(kind, point).iter().any(|&it| (crude.bounds * it).overlaps(stated))
    };
    let is_within = |crude| estimate.is_none_or(|estimate| fits(crude, estimate.span()));
    let is_outside = !is_within(&forward) && (outcome.is_order_known || !is_within(&reversed));
    let is_reversed = outcome.is_order_known
        && fits(&reversed, point.bounds())
        && !fits(&forward, point.bounds());
    if !(is_outside || is_reversed) || is_passed_over(effect, statistic) {
        return;
    }
    if kind == Kind::MeanDifference
        && mixes_changes_and_values(effect, statistic, [intervention, comparator])
    {
        return;
    }
    // Adjustment can move an estimate far from the crude one, but not onto its mirror image.
    if statistic.mentions_anywhere(Method::Adjusted) && !(is_outside && is_within(&reversed)) {
        return;
    }
    let interval =
        estimate.filter(|_| is_outside).map(|it| format!(" ({})", it.interval)).unwrap_or_default();
    let message = format!("the arms give {forward}, but the {} is {point}{interval}", kind.name());
    let help = if is_reversed {
        "the effect is what the arms give the other way round; check its direction, and that the arms are not swapped"
    } else {
        "check the effect and both arms against the source; if the effect is adjusted, say so in its description"
    };
    findings
        .add(&rules::STAT_ARMS_EFFECT, outcome.section, message)
        .help(help)
        .through(effect.reference)
        .label(point, "the effect")
        .label_each(forward.results, "an arm")
        .rests_on(forward.premises)
        .rests_on(estimate.into_iter().flat_map(|it| [it.low, it.high]));
}

/// GRADE works out a risk difference from the ratio and a risk that it assumes for the comparator.
fn check_absolute_effect<'a>(row: &Outcome<'a>, findings: &mut Findings<'a>) {
    let statistics = || {
        row.effects.iter().flat_map(|effect| effect.statistics.iter().map(move |it| (effect, it)))
    };
    let (Some((_, ratio)), Some((effect, difference)), Some(risk)) = (
        only(statistics().filter(|(_, it)| it.measure() == Some(Measure::Ratio))),
        only(statistics().filter(|(_, it)| it.is(Kind::RiskDifference))),
        assumed_risk(row),
    ) else {
        return;
    };
    let (Some(kind), Some(pairs)) = (ratio.kind, corresponding_numbers(ratio, difference)) else {
        return;
    };
    let last_digit =
        pairs.iter().map(|(_, stated)| stated.number.step).fold(f64::INFINITY, f64::min);
    for (ratio, stated) in pairs {
        let Some(derived) = derived_difference(kind, ratio, risk) else { return };
        let allowed = stated.bounds().widened(last_digit / 2.0);
        let scales = scales(Kind::RiskDifference, stated);
        if scales.iter().any(|&scale| (derived * scale).overlaps(allowed))
            || is_passed_over(effect, difference)
        {
            continue;
        }
        let value = risk_with(kind, ratio.value(), risk.value).unwrap_or_default() - risk.value;
        let value = stated.number.write_alike(value * scales[0]);
        let message = format!(
            "{} of {ratio} on a risk of {risk} gives a risk difference of {value}, but it is stated as {stated}",
            wording::a(kind.name()),
        );
        findings
            .add(&rules::STAT_ARMS_EFFECT, row.section, message)
            .help("work out the risk difference and its bounds again from the ratio and the comparator's risk")
            .through(effect.reference)
            .label(stated, "the risk difference")
            .label(ratio, "the ratio")
            .label(risk, "the comparator's risk")
            .rests_on(difference.amount);
        return;
    }
}

/// The comparator's risk, unless the row shows that both arms were observed.
fn assumed_risk<'a>(row: &Outcome<'a>) -> Option<Risk<'a>> {
    let risk = only(row.comparator.as_ref()?.statistics.iter().filter_map(Statistic::risk))?;
    (row.is_intervention_calculated || !risk.is_counted()).then_some(risk)
}

/// The estimates, then the lower and the upper bounds. A difference at the centre of its interval has
/// one of its own, which does not follow from the ratio's.
fn corresponding_numbers<'a>(
    ratio: &Statistic<'a>,
    difference: &Statistic<'a>,
) -> Option<Vec<(Amount<'a>, Amount<'a>)>> {
    let is_lopsided =
        |it: &Estimate| !((it.low.bounds() + it.high.bounds()) * 0.5).overlaps(it.point.bounds());
    match (ratio.estimate(), difference.estimate()) {
        (Some(ratio), Some(stated))
            if is_lopsided(&stated)
                && !stated.interval.is_reversed()
                && !ratio.interval.is_reversed() =>
        {
            Some(vec![
                (ratio.point, stated.point),
                (ratio.low, stated.low),
                (ratio.high, stated.high),
            ])
        }
        _ => Some(vec![(ratio.amount?, difference.amount?)]),
    }
}

fn derived_difference(kind: Kind, ratio: Amount, risk: Risk) -> Option<Bounds> {
    let at = |risk: f64| {
        let [least, most] =
            [ratio.fraction().least, ratio.fraction().most].map(|it| risk_with(kind, it, risk));
        Some(Bounds::between(least? - risk, most? - risk))
    };
    Some(at(risk.bounds.least.max(0.0))?.span(at(risk.bounds.most.min(1.0))?))
}

/// By what a crude effect may be multiplied. A risk difference is also written per 100 or per 1000.
fn scales(kind: Kind, stated: Amount) -> &'static [f64] {
    match kind {
        Kind::MeanDifference => &[1.0],
        _ if stated.is_percent() => &[100.0],
        Kind::RiskDifference if stated.is_unitless() => &[1.0, 100.0, 1e3],
        Kind::RiskDifference => &[1.0, 100.0, 1e3, 1e4, 1e5],
        _ => &[1.0],
    }
}

/// A difference in change from baseline does not follow from final means, nor the other way round.
fn mixes_changes_and_values(effect: &Entry, statistic: &Statistic, arms: [&Entry; 2]) -> bool {
    let says = |statistic: &Statistic| statistic.mentions(Method::FromBaseline);
    let is_change = says(statistic) || effect.mentions(Method::FromBaseline);
    arms.iter().any(|arm| {
        let mut means = arm.in_category_of(statistic).filter(|it| it.is(Kind::Mean));
        is_change != (means.any(says) || arm.mentions(Method::FromBaseline))
    })
}

fn is_passed_over(effect: &Entry, statistic: &Statistic) -> bool {
    let is_derived_ratio =
        statistic.measure() == Some(Measure::Ratio) && statistic.mentions(Method::Derived);
    is_derived_ratio || statistic.mentions(Method::NetEffect) || effect.mentions(Method::NetEffect)
}

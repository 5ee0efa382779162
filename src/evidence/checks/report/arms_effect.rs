//! An effect is about what its two arms give.

use super::arms::Arms;
use super::arms_slip::{self, Comparison, Verdict};
use super::crude::{Crude, is_passed_over, scales};
use crate::diagnostic::declare_findings;
use crate::evidence::bounds::Bounds;
use crate::evidence::checks::examples::trial_with;
use crate::evidence::checks::expected::Printed;
use crate::evidence::findings::Findings;
use crate::evidence::model::{AnalysisKind, Report, Statistic};
use crate::evidence::vocabulary::{Kind, Method};

declare_findings! {
    /// An effect is far from what its two arms give.
    ///
    /// A Composition ties an effect to its arms: by the cells of a summary of findings, or by a
    /// section whose entries are one comparison and two other Evidence. The arms' crude (standardised) mean
    /// difference, risk difference, risk ratio or odds ratio must lie within the effect's interval,
    /// and the effect must not be what they give only the other way round. Adjustment can move an
    /// effect far from the crude one, and arms that are summed over studies need not give the
    /// pooled effect. Such effects are reported only where the reversed arms fit them. Net effects,
    /// and a ratio derived from another, are not checked.
    /// See <https://hl7.org/fhir/R5/composition-definitions.html#Composition.section.entry>.
    FAR_FROM_ARMS = "stat-arms-effect/estimate", Warning {
        example: trial_with!(
            r#""statisticType": {"text": "mean"}, "quantity": {"value": 128}"#,
            r#""statisticType": {"text": "mean"}, "quantity": {"value": 313}"#,
            r#""statisticType": {"text": "mean difference"}, "quantity": {"value": -5},
   "attributeEstimate": [{"type": {"text": "CI"}, "range": {"low": {"value": -8}, "high": {"value": -2}}}]"#,
        ),
        correction: ("313", "133"),
    }
}

/// By how many of its last digits an estimate differs clearly from another.
const CLEAR_STEPS: f64 = 5.0;

pub fn check<'a>(report: &Report<'a>, findings: &mut Findings<'a>) {
    for outcome in report.all_outcomes() {
        let (Some(intervention), Some(comparator)) = (&outcome.intervention, &outcome.comparator)
        else {
            continue;
        };
        for effect in &outcome.effects {
            for statistic in &effect.statistics {
                let comparison =
                    Comparison { outcome, effect, statistic, arms: [intervention, comparator] };
                if arms_slip::check(&comparison, findings) == Verdict::Unexplained {
                    check_crude(&comparison, findings);
                }
            }
        }
    }
}

fn check_crude<'a>(comparison: &Comparison<'_, 'a>, findings: &mut Findings<'a>) {
    let &Comparison { outcome, effect, statistic, arms: [intervention, comparator] } = comparison;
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
    // Near no effect, a small adjustment can land on the mirror image by chance. Where the arms were
    // analysed, a plain swap has been reported already.
    let is_analysed = estimate.is_some_and(|it| Printed::of(it, 1.0).unrounded().is_some())
        && Arms::read(statistic, [intervention, comparator]).is_some();
    let is_clearly_off = !fits(&forward, point.bounds().widened(point.number.step * CLEAR_STEPS));
    let is_reversed = outcome.is_order_known
        && fits(&reversed, point.bounds())
        && if is_analysed { is_clearly_off } else { !fits(&forward, point.bounds()) };
    if !(is_outside || is_reversed) || is_passed_over(effect, statistic) {
        return;
    }
    if kind.compares_means()
        && (mixes_changes_and_values(comparison)
            || (!is_reversed && is_within_chance(comparison, kind, point.bounds())))
    {
        return;
    }
    // Adjusting and pooling can move an estimate far from the crude one, but not onto its mirror image.
    let has_summed_arms = effect.is_pooled() && !outcome.is_intervention_calculated;
    let may_differ = has_summed_arms
        || matches!(effect.analysis_of(statistic), AnalysisKind::Adjusted | AnalysisKind::Subgroup);
    if may_differ && !(is_outside && is_within(&reversed)) {
        return;
    }
    let interval = match estimate {
        Some(estimate) if is_outside => format!(" ({})", estimate.interval),
        _ => String::new(),
    };
    let message = format!("the arms give {forward}, but the {} is {point}{interval}", kind.name());
    let help = if is_reversed {
        "the effect is what the arms give the other way round; check its direction, and that the arms are not swapped"
    } else {
        "check the effect and both arms against the source; if the effect is adjusted, say so in its description"
    };
    findings
        .add(&FAR_FROM_ARMS, outcome.section, message)
        .help(help)
        .through(effect.reference)
        .label(point, "the effect")
        .label_each(forward.results, "an arm")
        .rests_on(forward.premises)
        .rests_on(estimate.into_iter().flat_map(|it| [it.low, it.high]));
}

/// Adjusting for the baseline narrows the interval, and moves the difference by as much as chance
/// had moved the crude one. So it may leave the crude one outside, but stays inside that one's interval.
fn is_within_chance(comparison: &Comparison, kind: Kind, stated: Bounds) -> bool {
    const LEVEL: f64 = 0.999;
    let [intervention, comparator] = comparison.arms;
    let Some(arms) = Arms::read(comparison.statistic, [intervention, comparator]) else {
        return false;
    };
    let analyses = arms.analyses(kind, LEVEL);
    analyses.first().is_some_and(|it| {
        it.expected.estimate.widened(it.expected.half_width.most).overlaps(stated)
    })
}

/// A difference in change from baseline does not follow from final means, nor the other way round.
fn mixes_changes_and_values(comparison: &Comparison) -> bool {
    let &Comparison { effect, statistic, arms, .. } = comparison;
    let says = |statistic: &Statistic| statistic.mentions(Method::FromBaseline);
    let is_change = says(statistic) || effect.mentions(Method::FromBaseline);
    arms.iter().any(|arm| {
        let mut means = arm.in_category_of(statistic).filter(|it| it.is(Kind::Mean));
        is_change != (means.any(says) || arm.mentions(Method::FromBaseline))
    })
}

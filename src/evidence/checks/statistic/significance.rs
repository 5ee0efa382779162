//! An interval and a p-value agree about whether there is an effect.

use crate::diagnostic::declare_findings;
use crate::evidence::bounds::Bounds;
use crate::evidence::checks::examples::evidence_with;
use crate::evidence::findings::Findings;
use crate::evidence::model::{Amount, Interval, Statistic, only};
use crate::evidence::vocabulary::{Kind, Measure};

declare_findings! {
    /// The interval and the p-value of one estimate disagree about whether there is an effect.
    ///
    /// A 95% confidence interval that spans no effect (1 for a ratio, 0 for a difference) goes with
    /// a two-sided p-value above 0.05, and one that does not with a p-value below it. The two often
    /// come from slightly different tests. So the p-value must miss that threshold by a factor of
    /// two, or no effect must lie far from both bounds: in the interval's middle third, or half its
    /// width outside. A p-value that Pearson's or Fisher's test could give on so few events passes.
    /// One-sided, non-inferiority and equivalence tests are not checked, nor are tests of
    /// heterogeneity, interaction or trend.
    /// See <https://hl7.org/fhir/R5/evidence-definitions.html#Evidence.statistic.attributeEstimate>.
    SIGNIFICANCE = "stat-significance", Warning {
        example: evidence_with!(r#""statisticType": {"text": "odds ratio"}, "quantity": {"value": 0.72},
   "attributeEstimate": [{"type": {"text": "CI"}, "range": {"low": {"value": 0.57}, "high": {"value": 0.91}}},
     {"type": {"text": "p-value"}, "quantity": {"value": 0.6}}]"#),
        correction: ("0.6}", "0.006}"),
    }
}

/// As a share of the threshold. It admits "< 0.05" and "> 0.05" with their rounding.
const NEAR_THRESHOLD: f64 = 0.11;

pub fn check<'a>(statistic: &Statistic<'a>, findings: &mut Findings<'a>) {
    let (Some(measure), Some(test)) =
        (statistic.measure(), only(statistic.attributes_of(Kind::PValue)))
    else {
        return;
    };
    let is_probability = |p: &Amount| p.value() >= 0.0 && (p.value() <= 1.0 || p.is_percent());
    let Some(p) = test.amount.filter(is_probability) else { return };
    for interval in statistic.intervals().filter(|interval| !interval.is_credible) {
        let is_from_another_test = || {
            let estimate = statistic.estimates().find(|it| it.interval.node == interval.node);
            let allowed = estimate.and_then(|it| statistic.p_by_tests_of_counts(it));
            allowed.is_some_and(|it| it.overlaps(p.fraction()))
        };
        if disagrees(interval, measure, p.fraction())
            && !is_from_another_test()
            && statistic.is_tested_by(test)
        {
            let message = format!(
                "the interval {interval} and the p-value {p} disagree about whether there is an effect"
            );
            findings
                .add(&SIGNIFICANCE, statistic.node, message)
                .help("an interval that spans no effect (1 for a ratio, 0 for a difference) goes with a large p-value, and one that does not with a small one; check them against the source")
                .label(p, "the p-value")
                .label_each(interval.low, "the lower bound")
                .label_each(interval.high, "the upper bound");
        }
    }
}

fn disagrees(interval: Interval, measure: Measure, p: Bounds) -> bool {
    let (Some(low), Some(high)) = (interval.low, interval.high) else { return false };
    let alpha = 1.0 - interval.level();
    // A ratio's interval that goes below 0 is on a log scale.
    if low.value() > high.value()
        || alpha <= 0.0
        || alpha > 0.5
        || (measure == Measure::Ratio && low.value() < 0.0)
    {
        return false;
    }
    let null = measure.null_value() * if low.is_percent() { 100.0 } else { 1.0 };
    let offset = offset(low, high, measure, null);
    let spans_null = low.bounds().most < null && null < high.bounds().least;
    let excludes_null = null < low.bounds().least || high.bounds().most < null;
    let is_clearly_small = p.most < alpha / 2.0 || offset.is_some_and(|it| it < 1.0 / 6.0);
    let is_clearly_large = p.least > alpha * 2.0 || offset.is_some_and(|it| it > 1.0);
    (spans_null && p.most < alpha * (1.0 + NEAR_THRESHOLD) && is_clearly_small)
        || (excludes_null && p.least > alpha * (1.0 - NEAR_THRESHOLD) && is_clearly_large)
}

/// How far no effect is from the interval's middle, in widths, on a log scale for a ratio. An
/// interval that is narrow beside its rounding has no such distance.
fn offset(low: Amount, high: Amount, measure: Measure, null: f64) -> Option<f64> {
    let is_wide = high.value() - low.value() > 2.0 * (low.bounds().most - low.bounds().least);
    let [low, high] = [low.value(), high.value()].map(|bound| match measure {
        Measure::Ratio => (bound / null).ln(),
        Measure::Difference => bound,
    });
    if !is_wide || !low.is_finite() {
        return None;
    }
    Some((low.midpoint(high) / (high - low)).abs())
}

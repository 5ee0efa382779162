//! The p-value is about what the estimate and its interval give.

use crate::diagnostic::declare_findings;
use crate::evidence::bounds::Bounds;
use crate::evidence::checks::examples::evidence_with;
use crate::evidence::findings::Findings;
use crate::evidence::model::{Estimate, Statistic};
use crate::evidence::rounded::write_figures;
use crate::evidence::statistics::distribution::{critical_t, p_of_t, p_of_z};
use crate::evidence::vocabulary::{Kind, Method};

declare_findings! {
    /// A p-value is far from what the estimate and its interval give.
    ///
    /// The two-sided p-value that follows from them, on a log scale for a ratio, is within a factor
    /// of 3 of the stated one, or both are below 0.001. For a difference in means or a
    /// random-effects synthesis it may also be from Student's t. For counts it may be from
    /// Pearson's or Fisher's test, which part from the interval where events are few. Exact and
    /// rank-based methods are not checked, nor are p-values that allow for several tests, or
    /// one-sided, margin, interaction, trend and heterogeneity tests.
    /// See <https://hl7.org/fhir/R5/evidence-definitions.html#Evidence.statistic.attributeEstimate>.
    P_AGAINST_INTERVAL = "stat-p-interval", Warning {
        example: evidence_with!(r#""statisticType": {"text": "hazard ratio"}, "quantity": {"value": 0.96},
   "attributeEstimate": [{"type": {"text": "CI"}, "range": {"low": {"value": 0.78}, "high": {"value": 1.18}}},
     {"type": {"text": "p-value"}, "quantity": {"value": 0.07}}]"#),
        correction: ("0.07", "0.70"),
    }
}

/// The two often come from slightly different tests.
const FACTOR: f64 = 3.0;

/// Below this, tests differ by far more than the factor, and it does not matter.
const NEGLIGIBLE: f64 = 0.001;

pub fn check<'a>(statistic: &Statistic<'a>, findings: &mut Findings<'a>) {
    let own_test = statistic.test();
    for interval in statistic.attributes_of(Kind::ConfidenceInterval) {
        let Some(estimate) = statistic.estimate_with(interval).filter(|it| it.is_regular()) else {
            continue;
        };
        for test in interval.test().into_iter().chain(own_test) {
            compare(statistic, estimate, test, findings);
        }
    }
}

fn compare<'a>(
    statistic: &Statistic<'a>,
    estimate: Estimate<'a>,
    test: &Statistic<'a>,
    findings: &mut Findings<'a>,
) {
    let (Some(p), Some(implied), Some(z)) =
        (test.amount, implied_p(statistic, estimate), estimate.z())
    else {
        return;
    };
    let are_negligible = implied.least < NEGLIGIBLE && p.fraction().least < NEGLIGIBLE;
    if within_factor(implied).overlaps(p.fraction())
        || are_negligible
        || may_be_from_test_of_counts(statistic, estimate, p.fraction())
        || !statistic.is_wald()
        || !statistic.is_tested_by(test)
        || statistic.mentions_anywhere(Method::Multiplicity)
    {
        return;
    }
    let Estimate { point, interval, .. } = estimate;
    let (implied, z) = (write_figures(p_of_z(z), 2), write_figures(z, 2));
    let message = format!(
        "{point} with the interval {interval} gives p = {implied} (z = {z}), but the p-value is {p}"
    );
    findings
        .add(&P_AGAINST_INTERVAL, statistic.node, message)
        .help("check the numbers against the source; if the p-value is from another test, name that in its description")
        .label(p, "the p-value")
        .label(point, "the estimate")
        .label(estimate.low, "the lower bound")
        .label(estimate.high, "the upper bound");
}

fn within_factor(p: Bounds) -> Bounds {
    Bounds::between(p.least / FACTOR, p.most * FACTOR)
}

/// A test that is named gets the same leeway as Wald's.
fn may_be_from_test_of_counts(statistic: &Statistic, estimate: Estimate, p: Bounds) -> bool {
    let Some(allowed) = statistic.p_by_tests_of_counts(estimate) else { return false };
    allowed.overlaps(p)
        || (within_factor(allowed).overlaps(p) && statistic.mentions_anywhere(Method::TestOfCounts))
}

/// From the normal distribution's p-value to that of Student's t.
fn implied_p(statistic: &Statistic, estimate: Estimate) -> Option<Bounds> {
    let distance = estimate.distance_from_null()?;
    let normal = (distance * estimate.critical_z()?).map(p_of_z);
    let Some(degrees) = statistic.fewest_degrees_of_freedom() else { return Some(normal) };
    let t = distance * critical_t(estimate.interval.level(), degrees)?;
    Some(normal.span(t.map(|t| p_of_t(t, degrees))))
}

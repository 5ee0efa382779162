//! The p-value is about what the estimate and its interval give.

use crate::diagnostic::rules;
use crate::evidence::bounds::Bounds;
use crate::evidence::findings::Findings;
use crate::evidence::model::{Estimate, Statistic};
use crate::evidence::rounded::write_figures;
use crate::evidence::statistics::distribution::{critical_t, p_of_t, p_of_z};
use crate::evidence::vocabulary::{Kind, Method};

/// The two often come from slightly different tests.
const FACTOR: f64 = 3.0;

/// Below this, tests differ by far more than the factor, and it does not matter.
const NEGLIGIBLE: f64 = 0.001;

/// What a difference in means is allowed if it does not say how many were compared.
const DEGREES_OF_UNKNOWN_SAMPLE: f64 = 20.0;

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
    let allowed = Bounds::between(implied.least / FACTOR, implied.most * FACTOR);
    let are_negligible = implied.least < NEGLIGIBLE && p.fraction().least < NEGLIGIBLE;
    if allowed.overlaps(p.fraction())
        || are_negligible
        || !statistic.is_wald()
        || !statistic.is_tested_by(test)
        || statistic.mentions_anywhere(Method::Multiplicity)
    {
        return;
    }
    let Estimate { point, interval, .. } = estimate;
    let implied = write_figures(p_of_z(z), 2);
    let message = format!(
        "{point} with the interval {interval} gives p = {implied} (z = {z:.2}), but the p-value is {p}"
    );
    findings
        .add(&rules::STAT_P_INTERVAL, statistic.node, message)
        .help("check the numbers against the source; if the p-value is from another test, name that in its description")
        .label(p, "the p-value")
        .label(point, "the estimate")
        .label(estimate.low, "the lower bound")
        .label(estimate.high, "the upper bound");
}

/// From the normal distribution's p-value to that of Student's t.
fn implied_p(statistic: &Statistic, estimate: Estimate) -> Option<Bounds> {
    let distance = estimate.distance_from_null()?;
    let normal = (distance * estimate.critical_z()?).map(p_of_z);
    let is_of_means =
        statistic.is(Kind::MeanDifference) || statistic.is(Kind::StandardisedMeanDifference);
    let degrees =
        statistic.fewest_degrees_of_freedom().or(is_of_means.then_some(DEGREES_OF_UNKNOWN_SAMPLE));
    let Some(degrees) = degrees else { return Some(normal) };
    let t = distance * critical_t(estimate.interval.level(), degrees)?;
    Some(normal.span(t.map(|t| p_of_t(t, degrees))))
}

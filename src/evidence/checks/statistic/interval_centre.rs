//! A mean, a difference in means or a ratio is at the centre of its confidence interval.

use crate::diagnostic::rules;
use crate::evidence::bounds::Bounds;
use crate::evidence::findings::Findings;
use crate::evidence::model::{Estimate, Statistic};
use crate::evidence::vocabulary::{Kind, Measure};

/// How far off the centre an estimate may be, as a share of the half-width.
const LINEAR_TOLERANCE: f64 = 0.10;
const LOG_TOLERANCE: f64 = 0.25;

/// A ratio whose bounds differ more is from so few events that its interval is lopsided.
const WIDEST_RATIO: f64 = 50.0;

pub fn check<'a>(statistic: &Statistic<'a>, findings: &mut Findings<'a>) {
    // One that is derived from a ratio is lopsided by design.
    if statistic.is(Kind::RiskDifference) {
        return;
    }
    for estimate in statistic.estimates().filter(|estimate| estimate.is_regular()) {
        if is_centred(estimate) || !statistic.is_wald() {
            continue;
        }
        let Estimate { point, low, high, interval, .. } = estimate;
        let centre = match estimate.measure() {
            Some(Measure::Ratio) => {
                let centre = point.number.write_alike((low.value() * high.value()).sqrt());
                format!("{centre} on a log scale")
            }
            _ => point.number.write_alike(low.value().midpoint(high.value())),
        };
        let message = format!(
            "the centre of the interval {interval} is {centre}, but the estimate is {point}"
        );
        findings
            .add(&rules::STAT_INTERVAL_CENTRE, statistic.node, message)
            .help("check the three numbers and their signs; if the interval is exact or from a bootstrap, say so in the description")
            .label(point, "the estimate")
            .label(low, "the lower bound")
            .label(high, "the upper bound");
    }
}

fn is_centred(estimate: Estimate) -> bool {
    let numbers = [estimate.low, estimate.point, estimate.high].map(|amount| amount.bounds());
    let is_lopsided_ratio_allowed = || {
        is_near_centre(numbers.map(Bounds::ln), LOG_TOLERANCE)
            || estimate.high.value() > estimate.low.value() * WIDEST_RATIO
    };
    is_near_centre(numbers, LINEAR_TOLERANCE)
        || (estimate.measure() == Some(Measure::Ratio) && is_lopsided_ratio_allowed())
}

fn is_near_centre([low, point, high]: [Bounds; 3], tolerance: f64) -> bool {
    let half_width = (high - low).most / 2.0;
    ((low + high) * 0.5).widened(half_width * tolerance).overlaps(point)
}

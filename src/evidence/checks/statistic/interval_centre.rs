//! A mean, a difference in means or a ratio is at the centre of its confidence interval.

use crate::diagnostic::declare_findings;
use crate::evidence::bounds::Bounds;
use crate::evidence::checks::examples::evidence_with;
use crate::evidence::findings::Findings;
use crate::evidence::model::{Estimate, Statistic};
use crate::evidence::vocabulary::{Kind, Measure};

declare_findings! {
    /// An estimate is not at the centre of its confidence interval.
    ///
    /// A mean or a difference in means is at the centre, within rounding and 10% of the half-width.
    /// An odds, risk, hazard or rate ratio is so on a log scale within 25%, or else as written. A
    /// ratio whose bounds differ more than 50-fold rests on few events, and is allowed 50%. Risk
    /// differences and shares are not checked, nor are intervals that are called exact, profile
    /// likelihood, bootstrap, permutation, rank-based, back-transformed or "derived from".
    /// See <https://hl7.org/fhir/R5/evidence-definitions.html#Evidence.statistic.attributeEstimate.range>.
    OFF_CENTRE = "stat-interval-centre", Warning {
        example: evidence_with!(r#""statisticType": {"text": "mean difference"}, "quantity": {"value": -3.4},
   "attributeEstimate": [{"type": {"text": "CI"}, "range": {"low": {"value": -5.6}, "high": {"value": 1.2}}}]"#),
        correction: ("1.2", "-1.2"),
    }
}

/// How far off the centre an estimate may be, as a share of the half-width.
const LINEAR_TOLERANCE: f64 = 0.10;
const LOG_TOLERANCE: f64 = 0.25;

/// A ratio whose bounds differ more is from so few events that its exact interval is lopsided. With
/// one event, a 99% interval is off by 45% of its half-width.
const WIDE_RATIO: f64 = 50.0;
const WIDE_RATIO_TOLERANCE: f64 = 0.5;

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
                let centre = point.number.write_alike(low.value().sqrt() * high.value().sqrt());
                format!("{centre} on a log scale")
            }
            _ => point.number.write_alike(low.value().midpoint(high.value())),
        };
        let message = format!(
            "the centre of the interval {interval} is {centre}, but the estimate is {point}"
        );
        findings
            .add(&OFF_CENTRE, statistic.node, message)
            .help("check the three numbers and their signs; if the interval is exact or from a bootstrap, say so in the description")
            .label(point, "the estimate")
            .label(low, "the lower bound")
            .label(high, "the upper bound");
    }
}

fn is_centred(estimate: Estimate) -> bool {
    let numbers = [estimate.low, estimate.point, estimate.high].map(|amount| amount.bounds());
    let is_lopsided_ratio_allowed = || {
        let is_wide = estimate.high.value() > estimate.low.value() * WIDE_RATIO;
        let tolerance = if is_wide { WIDE_RATIO_TOLERANCE } else { LOG_TOLERANCE };
        is_near_centre(numbers.map(Bounds::ln), tolerance)
    };
    is_near_centre(numbers, LINEAR_TOLERANCE)
        || (estimate.measure() == Some(Measure::Ratio) && is_lopsided_ratio_allowed())
}

fn is_near_centre([low, point, high]: [Bounds; 3], tolerance: f64) -> bool {
    let half_width = (high - low).most / 2.0;
    ((low + high) * 0.5).widened(half_width * tolerance).overlaps(point)
}

//! The interval of a mean or a difference reaches about 1.96 standard errors to each side.

use crate::diagnostic::rules;
use crate::evidence::bounds::Bounds;
use crate::evidence::findings::Findings;
use crate::evidence::model::Statistic;
use crate::evidence::statistics::distribution::critical_t;
use crate::evidence::vocabulary::{Kind, Measure};

/// As multiples of the level's z. The upper ones allow for Student's t.
const NARROWEST: f64 = 0.85;
const WIDEST: f64 = 1.35;
const WIDEST_OF_TINY_SAMPLE: f64 = 7.0;
const TINY_SAMPLE: i64 = 8;

pub fn check<'a>(statistic: &Statistic<'a>, findings: &mut Findings<'a>) {
    // A ratio's standard error may be that of its logarithm, or not.
    let is_linear = statistic.measure() != Some(Measure::Ratio);
    let Some(stated) = statistic.attribute(Kind::StandardError).filter(|_| is_linear) else {
        return;
    };
    for estimate in statistic.estimates().filter(|estimate| estimate.is_regular()) {
        let error = stated.in_unit_of(estimate.point).filter(|error| error.value() > 0.0);
        let (Some(error), Some(z)) = (error, estimate.critical_z()) else { continue };
        let reach = estimate.half_width() / error.bounds();
        let allowed =
            Bounds::between(z * NARROWEST, widest_reach(statistic, estimate.interval.level(), z));
        // Beside a percentage, a number without a unit may be a fraction.
        let rescaled = match (estimate.point.is_percent(), error.is_percent()) {
            (true, false) => reach * 0.01,
            (false, true) => reach * 100.0,
            _ => reach,
        };
        if allowed.overlaps(reach) || allowed.overlaps(rescaled) || !statistic.is_wald() {
            continue;
        }
        let half_width = (estimate.high.value() - estimate.low.value()) / 2.0;
        let message = format!(
            "the interval {} gives a standard error of {} ({} / {z:.2}), but it is stated as {stated}",
            estimate.interval,
            estimate.point.number.write_alike(half_width / z),
            estimate.point.number.write_alike(half_width),
        );
        findings
            .add(&rules::STAT_STANDARD_ERROR, statistic.node, message)
            .help("check the numbers and the interval's level; if this is a standard deviation, give it that type")
            .label(stated, "the standard error")
            .label(estimate.low, "the lower bound")
            .label(estimate.high, "the upper bound");
    }
}

/// In standard errors.
fn widest_reach(statistic: &Statistic, level: f64, z: f64) -> f64 {
    let is_tiny = statistic.sample.sizes().any(|size| size.value < TINY_SAMPLE);
    let usual = z * if is_tiny { WIDEST_OF_TINY_SAMPLE } else { WIDEST };
    let t = statistic.fewest_degrees_of_freedom().and_then(|degrees| critical_t(level, degrees));
    t.map_or(usual, |t| t.max(usual))
}

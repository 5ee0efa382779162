//! A standard error fits the interval, and the standard deviation, beside it.

use crate::diagnostic::declare_findings;
use crate::evidence::bounds::Bounds;
use crate::evidence::checks::examples::evidence_with;
use crate::evidence::findings::Findings;
use crate::evidence::model::{Amount, Statistic};
use crate::evidence::statistics::distribution::critical_t;
use crate::evidence::vocabulary::{Kind, Measure, Method};

declare_findings! {
    /// A standard error does not fit the width of the confidence interval.
    ///
    /// The interval of a mean or a difference reaches 0.85 to 1.35 times its level's z (1.96 for
    /// 95%) standard errors to each side. It may reach further in a small sample: as far as
    /// Student's t does, and seven times z below 8 participants.
    /// See <https://hl7.org/fhir/R5/evidence-definitions.html#Evidence.statistic.attributeEstimate>.
    AGAINST_INTERVAL = "stat-standard-error/interval", Warning {
        example: evidence_with!(r#""statisticType": {"text": "mean difference"}, "quantity": {"value": -4.0},
   "attributeEstimate": [{"type": {"text": "CI"}, "range": {"low": {"value": -7.0}, "high": {"value": -1.0}}},
     {"type": {"text": "standard error"}, "quantity": {"value": 0.15}}]"#),
        correction: ("0.15", "1.5"),
    }

    /// A mean's standard error is not its standard deviation over the root of the sample size.
    ///
    /// It may be half to twice that, since a file does not always say that its sample is clustered
    /// or weighted. A mean that is pooled, adjusted or estimated by a model is not checked.
    /// See <https://hl7.org/fhir/R5/evidence-definitions.html#Evidence.statistic.attributeEstimate>.
    AGAINST_DEVIATION = "stat-standard-error/deviation", Warning {
        example: evidence_with!(r#""statisticType": {"text": "mean"}, "quantity": {"value": 48.2},
   "sampleSize": {"knownDataCount": 100},
   "attributeEstimate": [{"type": {"text": "SD"}, "quantity": {"value": 1.2}},
     {"type": {"text": "SE"}, "quantity": {"value": 12.0}}]"#),
        correction: ("12.0", "0.12"),
    }
}

/// As multiples of the level's z. The upper ones allow for Student's t.
const NARROWEST: f64 = 0.85;
const WIDEST: f64 = 1.35;
const WIDEST_OF_TINY_SAMPLE: f64 = 7.0;
const TINY_SAMPLE: i64 = 8;

/// By how much a design that the file does not name may change the standard error of a mean.
const DESIGN_FACTOR: f64 = 2.0;

pub fn check<'a>(statistic: &Statistic<'a>, findings: &mut Findings<'a>) {
    let Some(stated) = statistic.attribute(Kind::StandardError) else { return };
    // A ratio's standard error may be that of its logarithm, or not.
    if statistic.measure() != Some(Measure::Ratio) {
        check_interval(statistic, stated, findings);
    }
    if statistic.is(Kind::Mean) && !statistic.sample.is_pooled() {
        check_deviation(statistic, stated, findings);
    }
}

fn check_deviation<'a>(statistic: &Statistic<'a>, stated: Amount<'a>, findings: &mut Findings<'a>) {
    let deviation =
        statistic.attribute(Kind::StandardDeviation).and_then(|it| it.in_unit_of(stated));
    let (Some(deviation), Some(size)) = (deviation, statistic.sample.size()) else { return };
    let root = |size: i64| (size as f64).sqrt();
    let fits = statistic.sample.sizes().any(|size| {
        let error = deviation.bounds() * root(size.value).recip();
        (error * DESIGN_FACTOR.recip()).span(error * DESIGN_FACTOR).overlaps(stated.bounds())
    });
    let methods = [Method::Estimated, Method::Modelled, Method::Dependent];
    if fits || methods.into_iter().any(|method| statistic.mentions_anywhere(method)) {
        return;
    }
    let error = stated.number.write_alike(deviation.value() / root(size.value));
    let message = format!(
        "the standard deviation gives a standard error of {error} ({} / √{size}), but it is stated as {stated}",
        deviation.digits()
    );
    findings
        .add(&AGAINST_DEVIATION, statistic.node, message)
        .help(
            "check the three numbers; the standard error and the standard deviation may be swapped",
        )
        .label(stated, "the standard error")
        .label(deviation, "the standard deviation")
        .label(size, "the sample");
}

fn check_interval<'a>(statistic: &Statistic<'a>, stated: Amount<'a>, findings: &mut Findings<'a>) {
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
            .add(&AGAINST_INTERVAL, statistic.node, message)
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

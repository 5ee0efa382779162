//! A test statistic gives the p-value that goes with it, and z fits the interval.

use crate::diagnostic::declare_findings;
use crate::evidence::bounds::Bounds;
use crate::evidence::checks::examples::evidence_with;
use crate::evidence::findings::Findings;
use crate::evidence::model::{Amount, Statistic, only};
use crate::evidence::rounded::write_figures;
use crate::evidence::statistics::distribution::{p_of_chi_squared, p_of_f, p_of_t, p_of_z};
use crate::evidence::vocabulary::{Kind, Method};
use crate::wording::list;

declare_findings! {
    /// A test statistic does not give the p-value beside it.
    ///
    /// As in statcheck, z, t, F, chi-squared or Pearson's r must give the stated p-value, within
    /// the rounding of both. The degrees of freedom are attributes of the test statistic, or stand
    /// beside it; F has two, the numerator's first. Those of r are the sample size less two.
    /// One-sided, exact and corrected p-values are not checked.
    /// See <https://hl7.org/fhir/R5/evidence-definitions.html#Evidence.statistic.attributeEstimate>.
    P_OF_STATISTIC = "stat-test-statistic/p-value", Warning {
        example: evidence_with!(r#""statisticType": {"text": "risk ratio"}, "quantity": {"value": 0.8},
   "attributeEstimate": [{"type": {"text": "z"}, "quantity": {"value": 2.31}},
     {"type": {"text": "p-value"}, "quantity": {"value": 0.002}}]"#),
        correction: ("0.002", "0.02"),
    }

    /// z is not what the estimate and its interval give.
    ///
    /// It is the estimate over its standard error, on a log scale for a ratio. A score test differs
    /// a little from that, so one study is allowed 10%, and a synthesis 2%.
    /// See <https://hl7.org/fhir/R5/evidence-definitions.html#Evidence.statistic.attributeEstimate>.
    Z_OF_INTERVAL = "stat-test-statistic/interval", Warning {
        example: evidence_with!(r#""statisticType": {"text": "mean difference"}, "quantity": {"value": -4.0},
   "attributeEstimate": [{"type": {"text": "CI"}, "range": {"low": {"value": -7.0}, "high": {"value": -1.0}}},
     {"type": {"text": "z"}, "quantity": {"value": 6.21}}]"#),
        correction: ("6.21", "2.61"),
    }
}

/// How far z may be from what the interval gives, as a share. One study's may be from a score test.
const Z_TOLERANCE: f64 = 0.10;
const POOLED_Z_TOLERANCE: f64 = 0.02;

pub fn check<'a>(statistic: &Statistic<'a>, findings: &mut Findings<'a>) {
    // A z with an interval is a measurement, such as a child's height for its age.
    let is_measurement = statistic.is(Kind::Z) && statistic.intervals().next().is_some();
    if !is_measurement {
        check_p(statistic, statistic, statistic.test(), findings);
    }
    let is_test =
        |it: &&Statistic| matches!(it.kind, Some(Kind::Z | Kind::T | Kind::F | Kind::ChiSquared));
    let tests = || statistic.attributes.iter().filter(is_test);
    for test in tests() {
        // A synthesis's chi-squared is its test of heterogeneity, and not of the effect.
        let is_of_effect = !(test.is(Kind::ChiSquared) && statistic.sample.is_pooled());
        let shares_p = is_of_effect && only(tests()).is_some();
        let p = test.test().or_else(|| if shares_p { statistic.test() } else { None });
        check_p(statistic, test, p, findings);
    }
    if let Some(z) = statistic.only_attribute(Kind::Z) {
        interval_gives_z(statistic, z, findings);
    }
}

fn check_p<'a>(
    statistic: &Statistic<'a>,
    test: &Statistic<'a>,
    p_value: Option<&Statistic<'a>>,
    findings: &mut Findings<'a>,
) {
    let (Some(kind), Some(value), Some(p_value)) = (test.kind, test.amount, p_value) else {
        return;
    };
    let holder = if test.attribute(Kind::DegreesOfFreedom).is_some() { test } else { statistic };
    let degrees: Vec<Amount> =
        holder.attributes_of(Kind::DegreesOfFreedom).filter_map(|it| it.amount).collect();
    let p_of = |value: f64| p_of_test(statistic, kind, value, &degrees);
    let size = value.bounds().abs();
    let (Some(p), [Some(implied), Some(least), Some(most)]) =
        (p_value.amount, [value.value(), size.most, size.least].map(p_of))
    else {
        return;
    };
    let is_other_test = |method| p_value.mentions(method);
    let is_partial = || {
        kind == Kind::PearsonCorrelation
            && [Method::Adjusted, Method::Dependent].into_iter().any(|it| statistic.mentions(it))
    };
    if least.span(most).overlaps(p.fraction())
        || !statistic.is_tested_by(p_value)
        || [Method::Multiplicity, Method::NotWald].into_iter().any(is_other_test)
        || test.mentions(Method::OneSidedOrMargin)
        || is_partial()
    {
        return;
    }
    let name = if kind == Kind::PearsonCorrelation { "r" } else { kind.name() };
    let degrees = if kind == Kind::Z { &[][..] } else { &degrees };
    let basis = match degrees {
        [] => String::new(),
        _ => format!(" on {} degrees of freedom", list(degrees, "and")),
    };
    let implied = write_figures(implied.middle(), 2);
    let message = format!("{name} = {value}{basis} gives p = {implied}, but the p-value is {p}");
    findings
        .add(&P_OF_STATISTIC, statistic.node, message)
        .help("check the numbers against the source; if the test is one-sided, say so in the p-value's description")
        .label(p, "the p-value")
        .label(value, name)
        .label_each(degrees.iter().copied(), "the degrees of freedom");
}

/// The p-values of a test statistic of this kind. `None` if its degrees of freedom are not known.
fn p_of_test(statistic: &Statistic, kind: Kind, value: f64, degrees: &[Amount]) -> Option<Bounds> {
    let p = match (kind, degrees) {
        (Kind::Z, _) => p_of_z(value),
        // Welch's degrees of freedom are seldom whole, and are often cut short.
        (Kind::T, [degrees]) => {
            return Some(Bounds::exactly(degrees.value()).widened(1.0).map(|it| p_of_t(value, it)));
        }
        (Kind::F, [numerator, denominator]) => {
            p_of_f(value, numerator.value(), denominator.value())?
        }
        (Kind::ChiSquared, [degrees]) => p_of_chi_squared(value, degrees.value())?,
        (Kind::PearsonCorrelation, _) if !statistic.sample.is_pooled() => {
            let r = value.abs().min(1.0);
            let p_among = |size: f64| p_of_t(r * ((size - 2.0) / (1.0 - r * r)).sqrt(), size - 2.0);
            let sizes = statistic.sample.sizes().filter(|size| size.value > 2);
            return Bounds::spanning(sizes.map(|size| p_among(size.value as f64)));
        }
        _ => return None,
    };
    Some(Bounds::exactly(p))
}

fn interval_gives_z<'a>(statistic: &Statistic<'a>, z: &Statistic<'a>, findings: &mut Findings<'a>) {
    let estimate = statistic.estimate().filter(|estimate| estimate.is_regular());
    let (Some(estimate), Some(stated)) = (estimate, z.amount) else { return };
    let (Some(distance), Some(critical), Some(written)) =
        (estimate.distance_from_null(), estimate.critical_z(), estimate.z())
    else {
        return;
    };
    let implied = distance * critical;
    let tolerance = if statistic.sample.is_pooled() { POOLED_Z_TOLERANCE } else { Z_TOLERANCE };
    let allowed =
        Bounds::between(implied.least * (1.0 - tolerance), implied.most * (1.0 + tolerance));
    if !allowed.overlaps(stated.bounds().abs())
        && statistic.is_wald()
        && statistic.is_tested_by(z)
        && !statistic.mentions(Method::KnappHartung)
    {
        let (point, interval) = (estimate.point, estimate.interval);
        let implied = write_figures(written.copysign(stated.value()), 2);
        let message =
            format!("{point} with the interval {interval} gives z = {implied}, but z is {stated}");
        findings
            .add(&Z_OF_INTERVAL, statistic.node, message)
            .help("one of these numbers is mistyped, or from another analysis; check them against the source")
            .label(stated, "z")
            .label(point, "the estimate")
            .label(estimate.low, "the lower bound")
            .label(estimate.high, "the upper bound");
    }
}

//! A test statistic gives the p-value, the interval and the I squared that go with it.

use crate::diagnostic::rules;
use crate::evidence::bounds::Bounds;
use crate::evidence::findings::Findings;
use crate::evidence::model::{Amount, Statistic, only};
use crate::evidence::rounded::write_figures;
use crate::evidence::statistics::distribution::{p_of_chi_squared, p_of_z};
use crate::evidence::vocabulary::{Kind, Method};

const HELP: &str =
    "one of these numbers is mistyped, or from another analysis; check them against the source";

/// How far z may be from what the interval gives, as a share.
const Z_TOLERANCE: f64 = 0.10;

/// One percentage point.
const I_SQUARED_TOLERANCE: f64 = 0.01;

pub fn check<'a>(statistic: &Statistic<'a>, findings: &mut Findings<'a>) {
    // A z with an interval is a measurement, such as a child's height for its age.
    if statistic.is(Kind::Z) && statistic.intervals().next().is_none() {
        z_gives_p(statistic, statistic, statistic.test(), findings);
    }
    if let Some(z) = only(statistic.attributes_of(Kind::Z)) {
        z_gives_p(statistic, z, z.test().or_else(|| statistic.test()), findings);
        interval_gives_z(statistic, z, findings);
    }
    let q = if statistic.is(Kind::Q) {
        Some(statistic)
    } else {
        only(statistic.attributes_of(Kind::Q))
    };
    if let Some(heterogeneity) = q.and_then(|q| Heterogeneity::read(statistic, q)) {
        heterogeneity.gives_p(statistic, findings);
        heterogeneity.gives_i_squared(statistic, findings);
    }
}

fn z_gives_p<'a>(
    statistic: &Statistic<'a>,
    z: &Statistic<'a>,
    test: Option<&Statistic<'a>>,
    findings: &mut Findings<'a>,
) {
    let Some(((value, test), p)) = z.amount.zip(test).zip(test.and_then(|it| it.amount)) else {
        return;
    };
    if !value.bounds().abs().map(p_of_z).overlaps(p.fraction())
        && statistic.is_tested_by(test)
        && ![Method::Multiplicity, Method::NotWald].into_iter().any(|it| test.mentions(it))
        && !z.mentions(Method::OneSidedOrMargin)
    {
        let implied = write_figures(p_of_z(value.value()), 2);
        let message = format!("z = {value} gives p = {implied}, but the p-value is {p}");
        findings
            .add(&rules::STAT_TEST_STATISTIC, statistic.node, message)
            .help("check both against the source; if the test is one-sided, say so in the p-value's description")
            .label(p, "the p-value")
            .label(value, "z");
    }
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
    let allowed =
        Bounds::between(implied.least * (1.0 - Z_TOLERANCE), implied.most * (1.0 + Z_TOLERANCE));
    if !allowed.overlaps(stated.bounds().abs())
        && statistic.is_wald()
        && statistic.is_tested_by(z)
        && !statistic.mentions(Method::KnappHartung)
    {
        let (point, interval) = (estimate.point, estimate.interval);
        let implied = written.copysign(stated.value());
        let message = format!(
            "{point} with the interval {interval} gives z = {implied:.2}, but z is {stated}"
        );
        findings
            .add(&rules::STAT_TEST_STATISTIC, statistic.node, message)
            .help(HELP)
            .label(stated, "z")
            .label(point, "the estimate")
            .label(estimate.low, "the lower bound")
            .label(estimate.high, "the upper bound");
    }
}

/// Cochran's Q with what goes with it, which may be nested under it or stand beside it.
struct Heterogeneity<'a> {
    q: Amount<'a>,
    degrees: Amount<'a>,
    p: Option<Amount<'a>>,
    i_squared: Option<(Amount<'a>, Vec<Bounds>)>,
}

impl<'a> Heterogeneity<'a> {
    fn read(statistic: &Statistic<'a>, q: &Statistic<'a>) -> Option<Self> {
        let near =
            |kind| q.attributes_of(kind).next().or_else(|| only(statistic.attributes_of(kind)));
        let p_after_q = || {
            let from_q = statistic.attributes.iter().skip_while(|it| it.node != q.node);
            let is_flat = q.attributes.is_empty();
            let next = from_q.skip(1).find(|it| !it.is(Kind::DegreesOfFreedom))?;
            next.amount.filter(|_| {
                next.is(Kind::PValue) && (is_flat || next.mentions(Method::OtherQuestion))
            })
        };
        Some(Self {
            q: q.amount.filter(|q| q.value() >= 0.0 && q.number.comparator.is_none())?,
            degrees: near(Kind::DegreesOfFreedom)?.amount?,
            p: q.attribute(Kind::PValue).or_else(p_after_q),
            i_squared: near(Kind::ISquared).and_then(|it| Some((it.amount?, it.share_readings()))),
        })
    }

    fn gives_p(&self, statistic: &Statistic<'a>, findings: &mut Findings<'a>) {
        let &Self { q, degrees, p, .. } = self;
        let tail = |q: f64| p_of_chi_squared(q, degrees.value());
        let (Some(p), Some(implied), Some(least), Some(most)) =
            (p, tail(q.value()), tail(q.bounds().most), tail(q.bounds().least))
        else {
            return;
        };
        if !Bounds::between(least, most).overlaps(p.fraction()) {
            let implied = write_figures(implied, 2);
            let message = format!(
                "Q = {q} on {degrees} degrees of freedom gives p = {implied}, but its p-value is {p}"
            );
            findings
                .add(&rules::STAT_TEST_STATISTIC, statistic.node, message)
                .help(HELP)
                .label(p, "the p-value")
                .label(q, "Q")
                .label(degrees, "the degrees of freedom");
        }
    }

    fn gives_i_squared(&self, statistic: &Statistic<'a>, findings: &mut Findings<'a>) {
        let Self { q, degrees, i_squared: Some((stated, readings)), .. } = self else { return };
        let formula = |q: f64| if q > degrees.value() { 1.0 - degrees.value() / q } else { 0.0 };
        let allowed = q.bounds().map(formula).widened(I_SQUARED_TOLERANCE);
        if !readings.is_empty()
            && !readings.iter().any(|reading| allowed.overlaps(*reading))
            && !statistic.mentions_anywhere(Method::LikelihoodOrBayes)
        {
            let percent = formula(q.value()) * 100.0;
            let message = format!(
                "Q gives an I squared of {percent:.0}% (({q} - {degrees}) / {q}), but it is stated as {stated}"
            );
            findings
                .add(&rules::STAT_TEST_STATISTIC, statistic.node, message)
                .help("check the three numbers; if I squared is from a likelihood or Bayesian estimate of tau squared, name that method")
                .label(*stated, "I squared")
                .label(*q, "Q")
                .label(*degrees, "the degrees of freedom");
        }
    }
}

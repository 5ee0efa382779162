//! Cochran's Q gives the p-value and the I squared that go with it.

use crate::diagnostic::declare_findings;
use crate::evidence::bounds::Bounds;
use crate::evidence::checks::examples::evidence_with;
use crate::evidence::findings::Findings;
use crate::evidence::model::{Heterogeneity, Statistic};
use crate::evidence::rounded::write_figures;
use crate::evidence::statistics::distribution::p_of_chi_squared;

declare_findings! {
    /// Cochran's Q with its degrees of freedom does not give the p-value beside it.
    ///
    /// The p-value is nested under Q, or follows it. They must agree within the rounding of both.
    /// See <https://hl7.org/fhir/R5/evidence-definitions.html#Evidence.statistic.attributeEstimate>.
    P_OF_Q = "stat-test-statistic/heterogeneity", Warning {
        example: evidence_with!(r#""statisticType": {"text": "Cochran's Q"}, "quantity": {"value": 9.24},
   "attributeEstimate": [{"type": {"text": "df"}, "quantity": {"value": 5}},
     {"type": {"text": "p-value"}, "quantity": {"value": 0.01}}]"#),
        correction: ("0.01", "0.10"),
    }

    /// I squared is not what Cochran's Q gives.
    ///
    /// It is (Q - df) / Q, within one point. With random effects it is often worked out from tau
    /// squared, and then differs unless that is DerSimonian and Laird's. Such an I squared is
    /// checked against the studies, by stat-pooled.
    /// See <https://hl7.org/fhir/R5/evidence-definitions.html#Evidence.statistic.attributeEstimate>.
    I_SQUARED_OF_Q = "stat-test-statistic/i-squared", Warning {
        example: evidence_with!(r#""statisticType": {"text": "Cochran's Q"}, "quantity": {"value": 9.24},
   "attributeEstimate": [{"type": {"text": "df"}, "quantity": {"value": 5}},
     {"type": {"text": "I-squared"}, "quantity": {"value": 64}}]"#),
        correction: ("64", "46"),
    }
}

pub fn check<'a>(statistic: &Statistic<'a>, findings: &mut Findings<'a>) {
    let heterogeneity = statistic.heterogeneity();
    check_p(statistic, &heterogeneity, findings);
    check_i_squared(statistic, &heterogeneity, findings);
}

fn check_p<'a>(statistic: &Statistic<'a>, stated: &Heterogeneity<'a>, findings: &mut Findings<'a>) {
    let (Some(q), Some(degrees), Some(p)) = (stated.q, stated.degrees, stated.p) else { return };
    let tail = |q: f64| p_of_chi_squared(q, degrees.value());
    let [Some(implied), Some(least), Some(most)] =
        [q.value(), q.bounds().most, q.bounds().least].map(tail)
    else {
        return;
    };
    if !Bounds::between(least, most).overlaps(p.fraction()) {
        let implied = write_figures(implied, 2);
        let message = format!(
            "Q = {q} on {degrees} degrees of freedom gives p = {implied}, but its p-value is {p}"
        );
        findings
            .add(&P_OF_Q, statistic.node, message)
            .help("one of these numbers is mistyped, or from another analysis; check them against the source")
            .label(p, "the p-value")
            .label(q, "Q")
            .label(degrees, "the degrees of freedom");
    }
}

fn check_i_squared<'a>(
    statistic: &Statistic<'a>,
    stated: &Heterogeneity<'a>,
    findings: &mut Findings<'a>,
) {
    let (Some(q), Some(degrees), Some(i_squared), Some(percent)) =
        (stated.q, stated.degrees, stated.i_squared, stated.i_squared_of_q())
    else {
        return;
    };
    if stated.may_have_i_squared(percent) || statistic.may_take_i_squared_from_tau() {
        return;
    }
    let message = format!(
        "Q gives an I squared of {:.0}% (({q} - {degrees}) / {q}), but it is stated as {i_squared}",
        percent.middle()
    );
    findings
        .add(&I_SQUARED_OF_Q, statistic.node, message)
        .help("check the three numbers; if I squared is from an estimate of tau squared, name that method")
        .label(i_squared, "I squared")
        .label(q, "Q")
        .label(degrees, "the degrees of freedom");
}

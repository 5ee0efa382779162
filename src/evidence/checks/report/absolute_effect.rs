//! In a summary of findings, a risk difference follows from its ratio and the assumed risk.

use super::crude::{is_passed_over, scales};
use crate::diagnostic::declare_findings;
use crate::evidence::bounds::Bounds;
use crate::evidence::checks::examples::report_with;
use crate::evidence::findings::Findings;
use crate::evidence::model::{Amount, Estimate, Outcome, Report, Risk, Statistic, only};
use crate::evidence::vocabulary::{Kind, Measure};
use crate::wording;

declare_findings! {
    /// A risk difference does not follow from its ratio and the comparator's risk.
    ///
    /// GRADE works out the absolute effect from the ratio and a risk that it assumes for the
    /// comparator. Where a row of a summary of findings has all three, the difference and its
    /// bounds must follow within one last digit.
    /// See <https://hl7.org/fhir/R5/composition-definitions.html#Composition.section.entry>.
    ABSOLUTE_EFFECT = "stat-arms-effect/absolute", Warning {
        example: report_with!(
            r##"{"code": {"coding": [{"code": "summary-of-findings-entry-for-a-single-outcome"}]},
   "section": [{"code": {"coding": [{"code": "result-with-intervention-alone-calculated"}]},
     "entry": [{"reference": "#Drug"}]},
    {"code": {"coding": [{"code": "result-with-comparator-alone"}]},
     "entry": [{"reference": "#Placebo"}]},
    {"code": {"coding": [{"code": "result-with-intervention-vs-comparator"}]},
     "entry": [{"reference": "#Total"}]}]}"##,
            r#""statisticType": {"text": "proportion"}, "quantity": {"value": 0.140}"#,
            r#""statisticType": {"text": "proportion"}, "quantity": {"value": 0.200}"#,
            r#""statisticType": {"text": "risk ratio"}, "quantity": {"value": 0.70}},
    {"statisticType": {"text": "risk difference"}, "quantity": {"value": -0.030}"#,
        ),
        correction: ("-0.030", "-0.060"),
    }
}

pub fn check<'a>(report: &Report<'a>, findings: &mut Findings<'a>) {
    for row in report.summaries.iter().flat_map(|summary| &summary.rows) {
        check_row(row, findings);
    }
}

fn check_row<'a>(row: &Outcome<'a>, findings: &mut Findings<'a>) {
    let statistics = || {
        row.effects.iter().flat_map(|effect| effect.statistics.iter().map(move |it| (effect, it)))
    };
    let (Some((_, ratio)), Some((effect, difference)), Some(risk)) = (
        only(statistics().filter(|(_, it)| it.measure() == Some(Measure::Ratio))),
        only(statistics().filter(|(_, it)| it.is(Kind::RiskDifference))),
        assumed_risk(row),
    ) else {
        return;
    };
    let (Some(kind), Some(pairs)) = (ratio.kind, corresponding_numbers(ratio, difference)) else {
        return;
    };
    let last_digit =
        pairs.iter().map(|(_, stated)| stated.number.step).fold(f64::INFINITY, f64::min);
    for (ratio, stated) in pairs {
        let Some(derived) = derived_difference(kind, ratio, risk) else { return };
        let allowed = stated.bounds().widened(last_digit / 2.0);
        let scales = scales(Kind::RiskDifference, stated);
        if scales.iter().any(|&scale| (derived * scale).overlaps(allowed))
            || is_passed_over(effect, difference)
        {
            continue;
        }
        let value = kind.risk_with(ratio.value(), risk.value).unwrap_or_default() - risk.value;
        let value = stated.number.write_alike(value * scales[0]);
        let message = format!(
            "{} of {ratio} on a risk of {risk} gives a risk difference of {value}, but it is stated as {stated}",
            wording::a(kind.name()),
        );
        findings
            .add(&ABSOLUTE_EFFECT, row.section, message)
            .help("work out the risk difference and its bounds again from the ratio and the comparator's risk")
            .through(effect.reference)
            .label(stated, "the risk difference")
            .label(ratio, "the ratio")
            .label(risk, "the comparator's risk")
            .rests_on(difference.amount);
        return;
    }
}

/// The comparator's risk, unless the row shows that both arms were observed.
fn assumed_risk<'a>(row: &Outcome<'a>) -> Option<Risk<'a>> {
    let risk = only(row.comparator.as_ref()?.statistics.iter().filter_map(Statistic::risk))?;
    if row.is_intervention_calculated || !risk.is_counted() { Some(risk) } else { None }
}

/// The estimates, then the lower and the upper bounds. A difference at the centre of its interval has
/// one of its own, which does not follow from the ratio's.
fn corresponding_numbers<'a>(
    ratio: &Statistic<'a>,
    difference: &Statistic<'a>,
) -> Option<Vec<(Amount<'a>, Amount<'a>)>> {
    let is_lopsided =
        |it: &Estimate| !((it.low.bounds() + it.high.bounds()) * 0.5).overlaps(it.point.bounds());
    match (ratio.estimate(), difference.estimate()) {
        (Some(ratio), Some(stated))
            if is_lopsided(&stated)
                && !stated.interval.is_reversed()
                && !ratio.interval.is_reversed() =>
        {
            Some(vec![
                (ratio.point, stated.point),
                (ratio.low, stated.low),
                (ratio.high, stated.high),
            ])
        }
        _ => Some(vec![(ratio.amount?, difference.amount?)]),
    }
}

fn derived_difference(kind: Kind, ratio: Amount, risk: Risk) -> Option<Bounds> {
    let at = |risk: f64| {
        let [least, most] =
            [ratio.fraction().least, ratio.fraction().most].map(|it| kind.risk_with(it, risk));
        Some(Bounds::between(least? - risk, most? - risk))
    };
    Some(at(risk.bounds.least.max(0.0))?.span(at(risk.bounds.most.min(1.0))?))
}

//! An estimate lies within its interval, and a mean or median within its range.

use crate::diagnostic::declare_findings;
use crate::evidence::bounds::Bounds;
use crate::evidence::checks::examples::evidence_with;
use crate::evidence::findings::Findings;
use crate::evidence::model::{Amount, Interval, Statistic};
use crate::evidence::vocabulary::{Kind, Method};

declare_findings! {
    /// An estimate lies outside its confidence or credible interval.
    ///
    /// One of the three numbers may be mistyped, from another row, or on another scale. An interval
    /// whose bounds are reversed is reported as rng-2. A number needed to treat may lie outside
    /// bounds that span no effect.
    /// See <https://hl7.org/fhir/R5/evidence-definitions.html#Evidence.statistic.attributeEstimate.range>.
    OUTSIDE_INTERVAL = "stat-outside-interval/estimate", Warning {
        example: evidence_with!(r#""statisticType": {"text": "odds ratio"}, "quantity": {"value": 7.2},
   "attributeEstimate": [{"type": {"text": "CI"}, "range": {"low": {"value": 0.57}, "high": {"value": 0.91}}}]"#),
        correction: ("7.2", "0.72"),
    }

    /// A mean or median lies outside the range of the values that it is of.
    ///
    /// The range is an attribute of that type, or a minimum and a maximum. An interquartile range
    /// is not checked, nor is a mean that a model estimated.
    /// See <https://hl7.org/fhir/R5/evidence-definitions.html#Evidence.statistic.attributeEstimate.range>.
    OUTSIDE_RANGE = "stat-outside-interval/range", Warning {
        example: evidence_with!(r#""statisticType": {"text": "mean"}, "quantity": {"value": 84.2},
   "attributeEstimate": [{"type": {"text": "range"}, "range": {"low": {"value": 21}, "high": {"value": 67}}}]"#),
        correction: ("84.2", "48.2"),
    }
}

pub fn check<'a>(statistic: &Statistic<'a>, findings: &mut Findings<'a>) {
    let Some(estimate) = statistic.amount else { return };
    check_range(statistic, estimate, findings);
    // A reversed interval is rng-2's to report.
    for interval in statistic.intervals().filter(|interval| !interval.is_reversed()) {
        // That of a number needed to treat passes through infinity where it spans no effect.
        let passes_infinity =
            statistic.is(Kind::NumberNeeded) && interval.low.is_some_and(|low| low.value() < 0.0);
        if !may_contain(interval, estimate) && !passes_infinity {
            let message = format!("the estimate {estimate} lies outside its interval, {interval}");
            findings
                .add(&OUTSIDE_INTERVAL, statistic.node, message)
                .help("check the three numbers against the source; one may be from another row, or on another scale")
                .label(estimate, "the estimate")
                .label_each(interval.low, "the lower bound")
                .label_each(interval.high, "the upper bound");
        }
    }
}

fn may_contain<'a>(interval: Interval<'a>, estimate: Amount<'a>) -> bool {
    let holds = |read: &dyn Fn(Amount<'a>) -> Option<Bounds>| {
        let (low, high) = (interval.low.and_then(read), interval.high.and_then(read));
        read(estimate).is_none_or(|estimate| {
            !low.is_some_and(|low| estimate.is_below(low))
                && !high.is_some_and(|high| high.is_below(estimate))
        })
    };
    let has_no_unit = interval.low.into_iter().chain(interval.high).all(Amount::is_unitless);
    if estimate.is_unitless() || has_no_unit {
        // Where only one side has a unit, 5 and 5% may be the same, and so may 0.05 and 5%.
        holds(&|amount| Some(amount.bounds())) || holds(&|amount| Some(amount.fraction()))
    } else {
        holds(&|amount| amount.in_unit_of(estimate).map(Amount::bounds))
    }
}

fn check_range<'a>(statistic: &Statistic<'a>, centre: Amount<'a>, findings: &mut Findings<'a>) {
    let Some(kind @ (Kind::Mean | Kind::Median)) = statistic.kind else { return };
    let range = statistic.only_attribute(Kind::Range).and_then(|it| it.node.child("range"));
    let end = |name, kind| {
        let of_range = range.and_then(|it| it.child(name)).and_then(Amount::of_quantity);
        of_range.or_else(|| statistic.attribute(kind))
    };
    let (low, high) = (end("low", Kind::Minimum), end("high", Kind::Maximum));
    let range = Interval { node: statistic.node, is_credible: false, low, high };
    if range.is_reversed()
        || may_contain(range, centre)
        || statistic.mentions(Method::Estimated)
        || statistic.mentions(Method::Adjusted)
    {
        return;
    }
    let message = format!("the {} {centre} lies outside its range, {range}", kind.name());
    findings
        .add(&OUTSIDE_RANGE, statistic.node, message)
        .help("check the three numbers against the source; if the range is between quartiles, give it that type")
        .label(centre, format!("the {}", kind.name()))
        .label_each(low, "the least value")
        .label_each(high, "the greatest value");
}

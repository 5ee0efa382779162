//! An estimate lies within its confidence or credible interval.

use crate::diagnostic::rules;
use crate::evidence::bounds::Bounds;
use crate::evidence::findings::Findings;
use crate::evidence::model::{Amount, Interval, Statistic};
use crate::evidence::vocabulary::Kind;

pub fn check<'a>(statistic: &Statistic<'a>, findings: &mut Findings<'a>) {
    let Some(estimate) = statistic.amount else { return };
    // A reversed interval is rng-2's to report.
    for interval in statistic.intervals().filter(|interval| !interval.is_reversed()) {
        // That of a number needed to treat passes through infinity where it spans no effect.
        let passes_infinity =
            statistic.is(Kind::NumberNeeded) && interval.low.is_some_and(|low| low.value() < 0.0);
        if !may_contain(interval, estimate) && !passes_infinity {
            let message = format!("the estimate {estimate} lies outside its interval, {interval}");
            findings
                .add(&rules::STAT_OUTSIDE_INTERVAL, statistic.node, message)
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

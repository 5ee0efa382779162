//! A ratio is not negative.

use crate::diagnostic::rules;
use crate::evidence::findings::Findings;
use crate::evidence::model::Statistic;
use crate::evidence::vocabulary::Measure;

pub fn check<'a>(statistic: &Statistic<'a>, findings: &mut Findings<'a>) {
    let (Some(Measure::Ratio), Some(ratio)) = (statistic.measure(), statistic.amount) else {
        return;
    };
    if ratio.is_negative() {
        findings
            .add(&rules::STAT_RATIO, statistic.node, format!("the ratio {ratio} is negative"))
            .help("if this is the ratio's logarithm, or a difference, give it that type")
            .label(ratio, "a ratio is never below 0");
    }
}

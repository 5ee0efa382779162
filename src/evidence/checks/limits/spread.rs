//! A measure of spread is not negative, and I squared is a percentage.

use crate::diagnostic::rules;
use crate::evidence::findings::Findings;
use crate::evidence::model::Statistic;
use crate::evidence::vocabulary::Kind;

pub fn check<'a>(statistic: &Statistic<'a>, findings: &mut Findings<'a>) {
    let (Some(kind), Some(spread)) = (statistic.kind, statistic.amount) else { return };
    if kind.is_spread() && spread.is_negative() {
        let message = format!("the measure of spread {spread} is negative");
        findings
            .add(&rules::STAT_SPREAD, statistic.node, message)
            .help(
                "a standard deviation, standard error or variance is never below 0; check the sign",
            )
            .label(spread, "below 0");
    }
    if kind == Kind::ISquared && (spread.is_negative() || spread.bounds().least > 100.0) {
        let message = format!("I squared is {spread}, which is not between 0 and 100");
        findings
            .add(&rules::STAT_SPREAD, statistic.node, message)
            .help("I squared is a percentage, and is reported as 0 where its formula gives less")
            .label(spread, "not a percentage");
    }
}

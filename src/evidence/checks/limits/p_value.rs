//! A p-value is from 0 to 1.

use crate::diagnostic::rules;
use crate::evidence::findings::Findings;
use crate::evidence::model::Statistic;
use crate::evidence::vocabulary::Kind;

pub fn check<'a>(statistic: &Statistic<'a>, findings: &mut Findings<'a>) {
    let (Some(Kind::PValue | Kind::OneSidedPValue), Some(p)) = (statistic.kind, statistic.amount)
    else {
        return;
    };
    if p.is_negative() || p.fraction().least > 1.0 {
        findings
            .add(&rules::STAT_P_VALUE, statistic.node, format!("the p-value {p} is not between 0 and 1"))
            .help("check the number against the source; if it is a test statistic, such as z or t, give it that type")
            .label(p, "not a probability");
    }
}

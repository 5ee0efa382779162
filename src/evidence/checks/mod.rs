//! The checks, one to a file. A new one is registered in the list of its folder.

mod limits;

use super::findings::Findings;
use super::model::Statistic;

type Check = for<'a> fn(&Statistic<'a>, &mut Findings<'a>);

pub fn check_statistic<'a>(statistic: &Statistic<'a>, findings: &mut Findings<'a>) {
    findings.add_standing(|findings| {
        for part in statistic.parts() {
            limits::OF_EACH_PART.iter().for_each(|check| check(part, findings));
        }
        limits::OF_THE_WHOLE.iter().for_each(|check| check(statistic, findings));
    });
}

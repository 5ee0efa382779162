//! The numbers of one statistic.

mod heterogeneity;
mod interval_centre;
mod outside;
mod p_interval;
mod sample;
mod share;
mod significance;
mod standard_error;
mod test_statistic;
mod text;
mod values;

use crate::diagnostic::Kinds;
use crate::evidence::findings::Findings;
use crate::evidence::model::Statistic;

pub const KINDS: Kinds = Kinds::All(&[
    outside::KINDS,
    values::KINDS,
    sample::KINDS,
    significance::KINDS,
    text::KINDS,
    share::KINDS,
    interval_centre::KINDS,
    standard_error::KINDS,
    test_statistic::KINDS,
    heterogeneity::KINDS,
    p_interval::KINDS,
]);

pub fn check<'a>(statistic: &Statistic<'a>, findings: &mut Findings<'a>) {
    // These find what cannot be right, whatever the method.
    findings.add_standing(|findings| {
        for part in statistic.parts() {
            outside::check(part, findings);
            values::check(part, findings);
        }
        sample::check(statistic, findings);
        significance::check(statistic, findings);
    });
    // From the most direct to the least: where one slip trips several, the first reports it.
    text::check(statistic, findings);
    share::check(statistic, findings);
    interval_centre::check(statistic, findings);
    standard_error::check(statistic, findings);
    test_statistic::check(statistic, findings);
    heterogeneity::check(statistic, findings);
    p_interval::check(statistic, findings);
}

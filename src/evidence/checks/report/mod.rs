//! What a Composition ties together: arms with their effect, groups with their total, and a flow.

mod absolute_effect;
mod arms;
mod arms_effect;
mod arms_size;
mod arms_slip;
mod crude;
mod flow;
mod total;

use crate::diagnostic::Kinds;
use crate::evidence::findings::Findings;
use crate::evidence::model::Report;

pub const KINDS: Kinds = Kinds::All(&[
    arms_effect::KINDS,
    arms_slip::KINDS,
    absolute_effect::KINDS,
    arms_size::KINDS,
    total::KINDS,
    flow::KINDS,
]);

/// A wrong count upsets an effect too, so counts come first.
pub fn check<'a>(report: &Report<'a>, findings: &mut Findings<'a>) {
    flow::check(report, findings);
    total::check(report, findings);
    arms_size::check(report, findings);
    arms_effect::check(report, findings);
    absolute_effect::check(report, findings);
}

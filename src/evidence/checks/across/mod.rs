//! Checks that read several resources: those that are contained, bundled, or validated together.

mod arms_effect;
mod arms_size;
mod flow;
pub mod pooled;
mod total;

use crate::evidence::findings::Findings;
use crate::evidence::model::Report;

/// A wrong count upsets an effect too, so counts come first.
pub const OF_A_REPORT: &[for<'a> fn(&Report<'a>, &mut Findings<'a>)] =
    &[flow::check, total::check, arms_size::check, arms_effect::check];

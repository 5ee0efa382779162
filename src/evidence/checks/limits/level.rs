//! An interval's level is a fraction.

use crate::diagnostic::rules;
use crate::evidence::findings::Findings;
use crate::evidence::model::{Amount, Statistic};

pub fn check<'a>(attribute: &Statistic<'a>, findings: &mut Findings<'a>) {
    let Some(level) = attribute.node.child("level").and_then(Amount::of_decimal) else { return };
    // The previews of R5, where a statistic is a datatype, allow a percentage.
    let is_preview = attribute.node.shape().path.starts_with("Statistic.");
    if !(0.0..=1.0).contains(&level.value()) && !is_preview {
        let message = format!("the interval's level {level} is not between 0 and 1");
        findings
            .add(&rules::STAT_LEVEL, attribute.node, message)
            .help("write a level as a fraction: 95 means 0.95")
            .label(level, "not a fraction");
    }
}

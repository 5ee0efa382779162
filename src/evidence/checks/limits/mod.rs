//! Numbers that cannot be right, whatever the method. Each of these findings always stands.

mod level;
mod outside_interval;
mod p_value;
mod proportion;
mod ratio;
mod sample_size;
mod significance;
mod single_study;
mod spread;

use super::Check;

/// For a statistic, and for each of its attributes.
pub const OF_EACH_PART: &[Check] =
    &[outside_interval::check, p_value::check, level::check, ratio::check, spread::check];

pub const OF_THE_WHOLE: &[Check] =
    &[sample_size::check, proportion::check, significance::check, single_study::check];

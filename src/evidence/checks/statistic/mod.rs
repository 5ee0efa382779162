//! Numbers of one statistic that follow from each other.

mod interval_centre;
mod p_interval;
mod share;
mod standard_error;
mod test_statistic;
mod text;

use super::Check;

/// From the most direct to the least: where one slip trips several, the first reports it.
pub const ALL: &[Check] = &[
    text::check,
    share::check,
    interval_centre::check,
    standard_error::check,
    test_statistic::check,
    p_interval::check,
];

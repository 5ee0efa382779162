//! The horizontal axis of a forest plot: its range, its ticks, and where a value lies on it.

use crate::report::html::words;

/// The ticks of a log axis, from the narrowest. Each is about as far below 1 as above it.
const LOG_TICKS: [&[f64]; 10] = [
    &[0.99, 0.995, 1.0, 1.005, 1.01],
    &[0.95, 0.975, 1.0, 1.025, 1.05],
    &[0.8, 0.9, 1.0, 1.1, 1.25],
    &[0.5, 0.7, 1.0, 1.5, 2.0],
    &[0.2, 0.5, 1.0, 2.0, 5.0],
    &[0.1, 0.2, 0.5, 1.0, 2.0, 5.0, 10.0],
    &[0.05, 0.2, 1.0, 5.0, 20.0],
    &[0.02, 0.1, 1.0, 10.0, 50.0],
    &[0.01, 0.1, 1.0, 10.0, 100.0],
    &[0.001, 0.1, 1.0, 10.0, 1000.0],
];

/// An interval that reaches this many times as far as the median one is cut, and ends in an arrow.
const OUTLYING: f64 = 5.0;

/// Steps outside this range would overflow, or vanish.
const STEPS: (f64, f64) = (1e-300, 1e300);

pub struct Axis {
    pub is_log: bool,
    /// The value that means no effect. It is in the middle.
    pub null: Option<f64>,
    /// Ascending, from one end to the other.
    pub ticks: Vec<f64>,
}

/// What one row needs room for. The open end of a one-sided interval is infinite.
#[derive(Clone, Copy)]
pub struct Extent {
    pub point: f64,
    pub low: f64,
    pub high: f64,
}

impl Axis {
    /// For ratios. `null` is 1, or 100 for percentages.
    pub fn log(null: f64, rows: &[Extent]) -> Self {
        // With nothing to show, a middling axis looks least like a finding.
        let reach = reach(rows, |value| (value / null).ln().abs());
        let reach = if reach > 0.0 { reach } else { std::f64::consts::LN_2 };
        let is_wide_enough =
            |ticks: &&[f64]| f64::min(-ticks[0].ln(), ticks[ticks.len() - 1].ln()) >= reach - 1e-9;
        let widest = LOG_TICKS[LOG_TICKS.len() - 1];
        let ticks = LOG_TICKS.into_iter().find(is_wide_enough).unwrap_or(widest);
        Self { is_log: true, null: Some(null), ticks: ticks.iter().map(|it| it * null).collect() }
    }

    /// For differences.
    pub fn about_zero(rows: &[Extent]) -> Self {
        let step = round_step(reach(rows, f64::abs) / 2.0);
        let ticks = (-2..=2).map(|steps| f64::from(steps) * step).collect();
        Self { is_log: false, null: Some(0.0), ticks }
    }

    /// For what compares nothing, such as means.
    pub fn spanning(rows: &[Extent]) -> Self {
        let values = || {
            rows.iter().flat_map(|row| [row.point, row.low, row.high]).filter(|it| it.is_finite())
        };
        let least = values().reduce(f64::min).unwrap_or(0.0);
        let most = values().reduce(f64::max).unwrap_or(0.0);
        let step = round_step(((most - least) / 4.0).max(most.abs() * 1e-4));
        let first = (least / step).floor();
        let steps = ((most / step).ceil() - first).clamp(1.0, 6.0) as i8;
        let ticks = (0..=steps).map(|it| (first + f64::from(it)) * step).collect();
        Self { is_log: false, null: None, ticks }
    }

    /// From 0 at the first tick to 1 at the last, and beyond for what is off the axis. On a log
    /// axis, what is not positive is infinitely far to the left.
    pub fn place(&self, value: f64) -> f64 {
        let scaled = |value: f64| if self.is_log { value.max(0.0).ln() } else { value };
        let (first, last) = (scaled(self.ticks[0]), scaled(self.ticks[self.ticks.len() - 1]));
        let place = (scaled(value) - first) / (last - first);
        if place.is_nan() { f64::INFINITY } else { place }
    }

    pub fn label(tick: f64) -> String {
        if tick == 0.0 || (1e-4..1e7).contains(&tick.abs()) {
            words::rounded(tick, 6)
        } else {
            words::signed(&format!("{tick:.1e}").replace(".0e", "e"))
        }
    }
}

/// How far from no effect the axis must go: to every point, and to all but outlying bounds.
fn reach(rows: &[Extent], distance: impl Fn(f64) -> f64) -> f64 {
    let farthest = |values: &[f64]| {
        values.iter().map(|&it| distance(it)).filter(|it| it.is_finite()).fold(0.0, f64::max)
    };
    let mut bounds: Vec<f64> = rows.iter().map(|row| farthest(&[row.low, row.high])).collect();
    bounds.sort_by(f64::total_cmp);
    let limit = bounds.get(bounds.len() / 2).map_or(0.0, |median| median * OUTLYING);
    let points = rows.iter().map(|row| farthest(&[row.point]));
    bounds.into_iter().filter(|bound| *bound <= limit).chain(points).fold(0.0, f64::max)
}

/// The least round number that is no less than this.
fn round_step(least: f64) -> f64 {
    let least = if least > 0.0 { least.clamp(STEPS.0, STEPS.1) } else { 1.0 };
    let magnitude = 10_f64.powf(least.log10().floor());
    let mut steps = [1.0, 2.0, 2.5, 5.0].into_iter().map(|it| it * magnitude);
    steps.find(|step| *step >= least).unwrap_or(10.0 * magnitude)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn row(point: f64, low: f64, high: f64) -> Extent {
        Extent { point, low, high }
    }

    fn labels(axis: &Axis) -> String {
        axis.ticks.iter().map(|tick| Axis::label(*tick)).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn a_half_and_a_double_are_equally_far_from_no_effect() {
        let axis = Axis::log(1.0, &[row(0.7, 0.4, 1.2)]);
        assert_eq!(labels(&axis), "0.2 0.5 1 2 5");
        assert!((axis.place(1.0) - 0.5).abs() < 1e-12);
        assert!((axis.place(0.5) + axis.place(2.0) - 1.0).abs() < 1e-12);
        assert_eq!(axis.place(-1.0), f64::NEG_INFINITY);
    }

    #[test]
    fn one_wide_interval_does_not_squeeze_the_others() {
        let rows = [row(-1.0, -1.8, -0.2), row(-0.5, -1.0, 0.0), row(0.5, -90.0, 91.0)];
        assert_eq!(labels(&Axis::about_zero(&rows)), "−2 −1 0 1 2");
    }

    #[test]
    fn means_need_not_show_zero() {
        assert_eq!(
            labels(&Axis::spanning(&[row(122.4, 118.2, 126.6)])),
            "117.5 120 122.5 125 127.5"
        );
    }

    #[test]
    fn every_value_has_a_place() {
        let extremes = [0.0, 5e-324, -1.0, 1.0, f64::MAX, f64::MIN];
        for (one, other) in extremes.into_iter().flat_map(|it| extremes.map(|other| (it, other))) {
            let rows = [row(one, other, one)];
            for axis in [Axis::log(1.0, &rows), Axis::about_zero(&rows), Axis::spanning(&rows)] {
                assert!(!axis.place(one).is_nan() && axis.ticks.len() >= 2, "{one} {other}");
            }
        }
    }
}

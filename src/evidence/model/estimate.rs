//! An estimate with its interval, all on one scale.

use super::amount::Amount;
use super::interval::Interval;
use super::statistic::Statistic;
use crate::evidence::bounds::Bounds;
use crate::evidence::statistics::distribution::{self, p_of_z};
use crate::evidence::vocabulary::{Kind, Measure};

/// A number with more places is a program's output, and says nothing of how others were rounded.
const MOST_WRITTEN_PLACES: usize = 6;

/// What a forest plot draws. The bounds are in the unit of the point, but may be reversed or leave
/// it outside.
#[derive(Clone, Copy)]
pub struct Estimate<'a> {
    pub kind: Option<Kind>,
    pub point: Amount<'a>,
    pub low: Amount<'a>,
    pub high: Amount<'a>,
    pub interval: Interval<'a>,
}

impl<'a> Statistic<'a> {
    /// One for each interval that has both bounds.
    pub fn estimates(&self) -> impl Iterator<Item = Estimate<'a>> {
        self.attributes.iter().filter_map(|attribute| self.estimate_with(attribute))
    }

    /// `None` unless the attribute is such an interval.
    pub fn estimate_with(&self, attribute: &Self) -> Option<Estimate<'a>> {
        Estimate::new(self.kind, self.amount?, attribute.as_interval()?)
    }

    pub fn estimate(&self) -> Option<Estimate<'a>> {
        self.estimates().next()
    }

    /// The p-values that the usual tests of counts can give beside Wald's interval. They part from
    /// Wald's test where events are few. Fisher's and Yates's give up to about one participant's
    /// worth of z. Pearson's and the log-rank test give more: for a log ratio x, Wald's z times
    /// sinh(x/2) / (x/2).
    pub fn p_by_tests_of_counts(&self, estimate: Estimate) -> Option<Bounds> {
        const LARGEST_LOG_RATIO: f64 = 20.0;
        let kind = self.kind?;
        if kind.compares_means() || !kind.has_wald_interval() || self.sample.is_pooled() {
            return None;
        }
        let critical = estimate.critical_z()?;
        let (z, error) =
            (estimate.distance_from_null()? * critical, estimate.half_width() * critical.recip());
        let whole = if estimate.point.is_percent() { 100.0 } else { 1.0 };
        let one_in_an_arm = self.sample.size().map_or(0.0, |size| whole * 2.0 / size.value as f64);
        let mut one_participant = one_in_an_arm / error.middle();
        let mut gain = 1.0;
        if kind.measure()? == Measure::Ratio {
            one_participant = one_participant.max(error.most);
            let half = estimate.position().abs().most.min(LARGEST_LOG_RATIO) / 2.0;
            gain = (half.sinh() / half).max(1.0);
        }
        let least = (z.least - one_participant).max(0.0);
        Some(Bounds::between(least, z.most * gain + one_participant / 2.0).map(p_of_z))
    }
}

impl<'a> Estimate<'a> {
    fn new(kind: Option<Kind>, point: Amount<'a>, interval: Interval<'a>) -> Option<Self> {
        let mut amounts =
            [point, interval.low?.in_unit_of(point)?, interval.high?.in_unit_of(point)?];
        restore_dropped_zeros(&mut amounts);
        let [point, low, high] = amounts;
        Some(Self { kind, point, low, high, interval })
    }

    /// The point, the lower bound and the upper bound.
    pub fn amounts(self) -> [Amount<'a>; 3] {
        [self.point, self.low, self.high]
    }

    pub fn measure(self) -> Option<Measure> {
        self.kind?.measure()
    }

    /// The value that means no effect, in the unit of the point.
    pub fn null_value(self) -> Option<f64> {
        Some(self.measure()?.null_value() * if self.point.is_percent() { 100.0 } else { 1.0 })
    }

    /// All that the interval may hold.
    pub fn span(self) -> Bounds {
        self.low.bounds().span(self.high.bounds())
    }

    /// Whether a standard error follows from it, unless its statistic [says not](Statistic::is_wald).
    pub fn is_regular(self) -> bool {
        let (low, high) = (self.low.value(), self.high.value());
        self.kind.is_some_and(Kind::has_wald_interval)
            && !self.interval.is_credible
            && self.point.number.comparator.is_none()
            && low < high
            && (low..=high).contains(&self.point.value())
            && (low > 0.0 || self.measure() != Some(Measure::Ratio))
    }

    /// Puts values on the scale where the interval is symmetric: a ratio's is logarithmic.
    pub fn on_scale(self, values: Bounds) -> Bounds {
        if self.measure() == Some(Measure::Ratio) { values.ln() } else { values }
    }

    /// The inverse of [`Self::on_scale`].
    pub fn off_scale(self, value: f64) -> f64 {
        if self.measure() == Some(Measure::Ratio) { value.exp() } else { value }
    }

    /// The point, on its scale.
    pub fn position(self) -> Bounds {
        self.on_scale(self.point.bounds())
    }

    /// On its scale.
    pub fn half_width(self) -> Bounds {
        (self.on_scale(self.high.bounds()) - self.on_scale(self.low.bounds())) * 0.5
    }

    /// How many standard errors a large sample's interval reaches to each side: 1.96 for 95%.
    pub fn critical_z(self) -> Option<f64> {
        distribution::critical_z(self.interval.level())
    }

    /// The distance from no effect, in half-widths: above 1 if the interval excludes it. Where
    /// the interval is lopsided, the half on the side of no effect may be the one that counts.
    pub fn distance_from_null(self) -> Option<Bounds> {
        let null = self.null_value()?;
        let nearer = if self.point.value() > null { self.low } else { self.high };
        let nearer_half = (self.position() - self.on_scale(nearer.bounds())).abs();
        let distance = (self.position() - self.on_scale(Bounds::exactly(null))).abs();
        Some(distance / self.half_width().span(nearer_half))
    }

    /// The estimate over its standard error, from the numbers as they are written.
    pub fn z(self) -> Option<f64> {
        let written = self.as_written();
        let distance = written.position() - self.on_scale(Bounds::exactly(self.null_value()?));
        Some(distance.middle() / written.half_width().middle() * self.critical_z()?)
    }

    /// The numbers at their face value, without their rounding.
    pub fn as_written(self) -> Self {
        let [point, low, high] = [self.point, self.low, self.high].map(|mut amount| {
            amount.number.step = 0.0;
            amount
        });
        Self { point, low, high, ..self }
    }
}

/// Exporters drop trailing zeros, so none counts as more than one place coarser than the finest:
/// `-1` beside `-1.52` is `-1.0`. But the three may be rounded to a number of figures, so none gets
/// more figures than the longest has: `35` beside `0.0012` stays 35, and `1200` is 1150 to 1250.
fn restore_dropped_zeros(amounts: &mut [Amount; 3]) {
    const FEWEST_FIGURES: i32 = 2;
    let written = amounts.iter().filter(|it| it.number.places() <= MOST_WRITTEN_PLACES);
    let finest = written.map(|it| it.number.step).fold(f64::INFINITY, f64::min);
    let figures = amounts.iter().map(|it| it.number.figures()).fold(FEWEST_FIGURES, i32::max);
    for Amount { number, .. } in amounts {
        let by_figures = number.step_at_figures(figures);
        let may_be_padded = number.step >= 1.0;
        let by_places = number.step.min(finest * 10.0);
        number.step =
            by_places.max(if may_be_padded { by_figures } else { by_figures.min(number.step) });
    }
}

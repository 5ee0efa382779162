//! Moves a date or time, and measures from one to another.

use jiff::civil::{Date, DateTime};
use jiff::{SignedDuration, Span};

use super::{Precision, Temporal, TemporalKind};
use crate::fhirpath::value::{Number, TimeUnit};

const NANOSECONDS_PER_MILLISECOND: i64 = 1_000_000;
/// Days and weeks are counted from here, since a week starts on Sunday.
const A_SUNDAY: Date = Date::constant(-1, 12, 26);

impl Temporal {
    /// Adds so many of the unit that a word such as `days` names.
    pub fn add(self, amount: Number, unit: &str) -> Option<Self> {
        self.plus(amount, TimeUnit::from_word(unit)?)
    }

    /// Adds so many of a calendar unit. What is finer than this value's precision is dropped, and
    /// a second is as fine as any fraction of it.
    pub fn plus(self, amount: Number, unit: TimeUnit) -> Option<Self> {
        let own_unit = match self.precision {
            Precision::Year => TimeUnit::Year,
            Precision::Month => TimeUnit::Month,
            Precision::Day => TimeUnit::Day,
            Precision::Hour => TimeUnit::Hour,
            Precision::Minute => TimeUnit::Minute,
            Precision::Second if unit >= TimeUnit::Second => return self.add_exactly(amount, unit),
            Precision::Second => TimeUnit::Second,
        };
        let coarser = unit.min(own_unit);
        let [from, to] = unit.ratio_to(coarser);
        let count = amount.to_i64()?.checked_mul(from)? / to;
        let months = match coarser {
            TimeUnit::Year => count.checked_mul(12)?,
            TimeUnit::Month => count,
            _ => {
                let milliseconds = count.checked_mul(coarser.milliseconds())?;
                return self.after(SignedDuration::from_millis(milliseconds));
            }
        };
        self.moved(self.civil.checked_add(Span::new().try_months(months).ok()?).ok()?)
    }

    fn add_exactly(self, amount: Number, unit: TimeUnit) -> Option<Self> {
        let seconds = amount.multiply(unit.milliseconds().into())?.divide(1000.into())?;
        let whole = seconds.to_i64()?;
        let fraction = seconds.add(Number::from(whole).negate())?;
        let nanoseconds = fraction.multiply(1_000_000_000.into())?.to_i64()?;
        let is_enough = |figures: &u8| nanoseconds % 10_i64.pow(9 - u32::from(*figures)) == 0;
        let needed = [0, 3, 6, 9].into_iter().find(is_enough)?;
        let duration = SignedDuration::from_secs(whole)
            .checked_add(SignedDuration::from_nanos(nanoseconds))?;
        Self { fraction_figures: self.fraction_figures.max(needed), ..self }.after(duration)
    }

    fn after(self, duration: SignedDuration) -> Option<Self> {
        match self.kind {
            TemporalKind::Time => Some(self.at_time(self.civil.time().wrapping_add(duration))),
            _ => self.moved(self.civil.checked_add(duration).ok()?),
        }
    }

    fn moved(self, civil: DateTime) -> Option<Self> {
        (civil.year() > 0).then_some(Self { civil, ..self })
    }

    /// How many whole units pass from this to `end`; `None` if either is too vague to tell.
    pub fn periods_until(self, end: Self, unit: TimeUnit) -> Option<i64> {
        let shared = self.precision.min(end.precision);
        let [start, end] = self.on_one_clock(end, unit)?.map(|it| it.cut_to(shared).civil);
        if unit.is_definite() {
            let length = i128::from(unit.milliseconds() * NANOSECONDS_PER_MILLISECOND);
            return (start.duration_until(end).as_nanos() / length).try_into().ok();
        }
        let (earlier, later) = (start.min(end), start.max(end));
        let crossed = month_number(later) - month_number(earlier);
        let anniversary = earlier.checked_add(Span::new().try_months(crossed).ok()?).ok()?;
        let months = crossed - i64::from(anniversary > later);
        let count = if unit == TimeUnit::Year { months / 12 } else { months };
        Some(if end < start { -count } else { count })
    }

    /// How often a new unit begins from this to `end`; `None` if either is too vague to tell.
    pub fn boundaries_until(self, end: Self, unit: TimeUnit) -> Option<i64> {
        let number = |moment: DateTime| match unit {
            TimeUnit::Year => i128::from(moment.year()),
            TimeUnit::Month => month_number(moment).into(),
            _ => {
                let elapsed = A_SUNDAY.at(0, 0, 0, 0).duration_until(moment);
                elapsed.as_millis() / i128::from(unit.milliseconds())
            }
        };
        let [start, end] = self.on_one_clock(end, unit)?;
        (number(end.civil) - number(start.civil)).try_into().ok()
    }

    /// Both values, if they state this unit. Zones count only for hours and less.
    fn on_one_clock(self, other: Self, unit: TimeUnit) -> Option<[Self; 2]> {
        let needed = match unit {
            TimeUnit::Year => Precision::Year,
            TimeUnit::Month => Precision::Month,
            TimeUnit::Week | TimeUnit::Day => Precision::Day,
            TimeUnit::Hour => Precision::Hour,
            TimeUnit::Minute => Precision::Minute,
            TimeUnit::Second | TimeUnit::Millisecond => Precision::Second,
        };
        if self.precision.min(other.precision) < needed {
            return None;
        }
        let zones = if unit >= TimeUnit::Hour { self.zone.zip(other.zone) } else { None };
        let shift = SignedDuration::from_mins(zones.map_or(0, |(own, other)| own - other).into());
        Some([self, Self { civil: other.civil.checked_add(shift).ok()?, ..other }])
    }
}

fn month_number(moment: DateTime) -> i64 {
    i64::from(moment.year()) * 12 + i64::from(moment.month())
}

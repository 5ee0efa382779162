//! Dates and times that may be known only in part.

mod arithmetic;
mod boundary;
mod template;
mod text;

use std::cmp::Ordering;

use jiff::SignedDuration;
use jiff::civil::{Date, DateTime, Time};

/// The zones in which a day starts first and ends last, in minutes east of UTC.
const EARLIEST_ZONE: i16 = 14 * 60;
const LATEST_ZONE: i16 = -12 * 60;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TemporalKind {
    Date,
    DateTime,
    Time,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Precision {
    Year,
    Month,
    Day,
    Hour,
    Minute,
    Second,
}

/// Each precision with the mark before its part, and the figures written up to it.
const PARTS: [(Precision, &str, i32); 6] = [
    (Precision::Year, "", 4),
    (Precision::Month, "-", 6),
    (Precision::Day, "-", 8),
    (Precision::Hour, "T", 10),
    (Precision::Minute, ":", 12),
    (Precision::Second, ":", 14),
];

#[derive(Debug, Clone, Copy)]
pub struct Temporal {
    pub kind: TemporalKind,
    pub precision: Precision,
    /// With the least value in each part that is not known.
    civil: DateTime,
    fraction_figures: u8,
    /// Minutes east of UTC.
    zone: Option<i16>,
    zone_is_z: bool,
}

impl Temporal {
    pub fn now() -> Self {
        let now = jiff::ZonedDateTime::now();
        let civil = now
            .datetime()
            .with()
            .subsec_nanosecond(i32::from(now.millisecond()) * 1_000_000)
            .build();
        Self {
            kind: TemporalKind::DateTime,
            precision: Precision::Second,
            civil: civil.unwrap_or(now.datetime()),
            fraction_figures: 3,
            zone: Some((now.offset().seconds() / 60) as i16),
            zone_is_z: false,
        }
    }

    pub fn has_zone(self) -> bool {
        self.zone.is_some()
    }

    /// Minutes east of UTC.
    pub fn zone(self) -> Option<i16> {
        self.zone
    }

    /// The date of a date and time, its time of day, or a date as a date and time.
    pub fn to_kind(self, kind: TemporalKind) -> Option<Self> {
        match (self.kind, kind) {
            (from, to) if from == to => Some(self),
            (TemporalKind::Time, _) => None,
            (_, TemporalKind::DateTime) => Some(Self { kind, ..self }),
            (_, TemporalKind::Date) => {
                Some(Self { kind, ..self.cut_to(self.precision.min(Precision::Day)) })
            }
            (_, TemporalKind::Time) => (self.precision >= Precision::Hour)
                .then(|| Self { kind, zone: None, ..self }.at_time(self.civil.time())),
        }
    }

    fn at_time(self, time: Time) -> Self {
        Self { civil: Date::constant(2000, 1, 1).to_datetime(time), ..self }
    }

    /// Year, month, day, hour, minute, and the nanoseconds of the minute.
    fn parts(civil: DateTime) -> [i64; 6] {
        let nanoseconds =
            i64::from(civil.second()) * 1_000_000_000 + i64::from(civil.subsec_nanosecond());
        [
            civil.year().into(),
            civil.month().into(),
            civil.day().into(),
            civil.hour().into(),
            civil.minute().into(),
            nanoseconds,
        ]
    }

    pub fn part(self, part: Precision) -> Option<i64> {
        let is_known =
            part <= self.precision && (self.kind != TemporalKind::Time || part >= Precision::Hour);
        is_known.then(|| {
            if part == Precision::Second {
                self.civil.second().into()
            } else {
                Self::parts(self.civil)[part as usize]
            }
        })
    }

    pub fn millisecond(self) -> Option<i64> {
        (self.fraction_figures > 0).then(|| self.civil.millisecond().into())
    }

    fn in_utc(self, assumed_zone: i16) -> [i64; 6] {
        let shift = SignedDuration::from_mins(self.zone.unwrap_or(assumed_zone).into());
        Self::parts(self.civil.saturating_sub(shift))
    }

    /// The same for any two that are equal.
    pub fn identity(self) -> [i64; 6] {
        let mut parts = self.in_utc(0);
        parts[self.precision as usize + 1..].fill(0);
        parts
    }

    /// `None` where it depends on a part or a zone that one of them lacks.
    pub fn compare(self, other: Self) -> Option<Ordering> {
        let shared = self.precision.min(other.precision);
        let order = |left: [i64; 6], right: [i64; 6]| {
            let order = left[..=shared as usize].cmp(&right[..=shared as usize]);
            (order.is_ne() || self.precision == other.precision).then_some(order)
        };
        if shared < Precision::Hour {
            return order(Self::parts(self.civil), Self::parts(other.civil));
        }
        let assuming = |zone| order(self.in_utc(zone), other.in_utc(zone));
        assuming(EARLIEST_ZONE).filter(|&earliest| Some(earliest) == assuming(LATEST_ZONE))
    }

    fn cut_to(self, precision: Precision) -> Self {
        let mut parts = Self::parts(self.civil);
        parts[precision as usize + 1..]
            .copy_from_slice(&[1, 1, 1, 0, 0, 0][precision as usize + 1..]);
        let [year, month, day, hour, minute, nanoseconds] = parts;
        let (second, fraction) =
            ((nanoseconds / 1_000_000_000) as i8, (nanoseconds % 1_000_000_000) as i32);
        Self {
            precision,
            civil: DateTime::new(
                year as i16,
                month as i8,
                day as i8,
                hour as i8,
                minute as i8,
                second,
                fraction,
            )
            .unwrap_or(self.civil),
            fraction_figures: if precision == Precision::Second {
                self.fraction_figures
            } else {
                0
            },
            zone: if precision >= Precision::Hour { self.zone } else { None },
            ..self
        }
    }
}

//! Dates and times that may be known only in part.

use std::cmp::Ordering;
use std::fmt;

use jiff::civil::{Date, DateTime, Time};
use jiff::{SignedDuration, Span};

use super::Number;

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
const DATE_FIGURES: i32 = 8;
const ALL_FIGURES: i32 = 17;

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
    /// Reads FHIRPath's forms, which include FHIR's. The date must exist.
    pub fn parse(text: &str, kind: TemporalKind) -> Option<Self> {
        let parts = match kind {
            TemporalKind::Date => &PARTS[..3],
            TemporalKind::DateTime => &PARTS[..],
            TemporalKind::Time => &PARTS[3..],
        };
        let (mut values, mut precision, mut rest) = ([2000, 1, 1, 0, 0, 0], None, text);
        for &(part, mark, _) in parts {
            let Some(after) = rest.strip_prefix(if precision.is_none() { "" } else { mark }) else {
                break;
            };
            (values[part as usize], rest) =
                figures(after, if part == Precision::Year { 4 } else { 2 })?;
            precision = Some(part);
        }
        let precision = precision?;
        let (mut nanosecond, mut fraction_figures) = (0, 0);
        if let Some(after) = rest.strip_prefix('.').filter(|_| precision == Precision::Second) {
            let written = after.bytes().take_while(u8::is_ascii_digit).count();
            fraction_figures = written.min(9);
            nanosecond =
                figures(after, fraction_figures)?.0 * 10_i32.pow(9 - fraction_figures as u32);
            rest = &after[written..];
        }
        let zone = match rest {
            "" => None,
            _ if kind == TemporalKind::DateTime && precision >= Precision::Hour => {
                Some(zone(rest)?)
            }
            _ => return None,
        };
        let [year, month, day, hour, minute, second] = values;
        let second = if second == 60 { 59 } else { second };
        let civil = DateTime::new(
            year as i16,
            month as i8,
            day as i8,
            hour as i8,
            minute as i8,
            second as i8,
            nanosecond,
        )
        .ok()?;
        let temporal = Self {
            kind,
            precision,
            civil,
            fraction_figures: fraction_figures as u8,
            zone,
            zone_is_z: rest == "Z",
        };
        (year > 0).then_some(temporal)
    }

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
            zone: self.zone.filter(|_| precision >= Precision::Hour),
            ..self
        }
    }

    /// Adds so many of a calendar unit. What is finer than this value's precision is dropped.
    pub fn add(self, amount: Number, unit: &str) -> Option<Self> {
        const DAY: i64 = 86_400_000;
        let milliseconds = |each: i64| amount.to_i64()?.checked_mul(each);
        let months = |months: i64| {
            Span::new()
                .try_months(if self.precision == Precision::Year {
                    months / 12 * 12
                } else {
                    months
                })
                .ok()
        };
        let elapsed = match unit {
            "year" => {
                return self.moved(
                    self.civil.checked_add(months(amount.to_i64()?.checked_mul(12)?)?).ok()?,
                );
            }
            "month" => return self.moved(self.civil.checked_add(months(amount.to_i64()?)?).ok()?),
            "week" => milliseconds(7 * DAY)?,
            "day" => milliseconds(DAY)?,
            "hour" => milliseconds(3_600_000)?,
            "minute" => milliseconds(60_000)?,
            "second" => amount.multiply(1000.into())?.to_i64()?,
            _ => milliseconds(1)?,
        };
        let whole = |each: i64| SignedDuration::from_millis(elapsed / each * each);
        let duration = match self.precision {
            Precision::Year => return self.add((elapsed / (365 * DAY)).into(), "year"),
            Precision::Month => return self.add((elapsed / (30 * DAY)).into(), "month"),
            Precision::Day => whole(DAY),
            Precision::Hour => whole(3_600_000),
            Precision::Minute => whole(60_000),
            Precision::Second => whole(if self.fraction_figures == 0 { 1000 } else { 1 }),
        };
        let fraction_figures = if duration.subsec_millis() == 0 {
            self.fraction_figures
        } else {
            self.fraction_figures.max(3)
        };
        let widened = Self { fraction_figures, ..self };
        match self.kind {
            TemporalKind::Time => Some(widened.at_time(self.civil.time().wrapping_add(duration))),
            _ => widened.moved(self.civil.checked_add(duration).ok()?),
        }
    }

    fn moved(self, civil: DateTime) -> Option<Self> {
        (civil.year() > 0).then_some(Self { civil, ..self })
    }

    /// How many figures are written.
    pub fn figures(self) -> i32 {
        PARTS[self.precision as usize].2 + i32::from(self.fraction_figures)
            - self.unwritten_figures()
    }

    fn unwritten_figures(self) -> i32 {
        if self.kind == TemporalKind::Time { DATE_FIGURES } else { 0 }
    }

    /// The latest or earliest moment that this can mean, to so many figures.
    pub fn boundary(self, is_high: bool, figures: Option<i32>) -> Option<Self> {
        let most = if self.kind == TemporalKind::Date { DATE_FIGURES } else { ALL_FIGURES };
        let figures =
            figures.map_or(most, |figures| figures.saturating_add(self.unwritten_figures()));
        let (precision, ..) = *PARTS
            .iter()
            .find(|part| part.2 == figures || part.2 + 3 == figures && figures == ALL_FIGURES)?;
        if figures <= self.unwritten_figures() {
            return None;
        }
        let last_moment = match self.precision {
            Precision::Year => self.civil.last_of_year().end_of_day(),
            Precision::Month => self.civil.last_of_month().end_of_day(),
            Precision::Day => self.civil.end_of_day(),
            // FHIR has no times without minutes, and HL7's suite reads 08 as 08:00.
            Precision::Hour | Precision::Minute => {
                self.civil.saturating_add(SignedDuration::from_nanos(59_999_999_999))
            }
            Precision::Second => self.civil.saturating_add(SignedDuration::from_nanos(
                10_i64.pow(9 - u32::from(self.fraction_figures)) - 1,
            )),
        };
        let civil = if is_high { last_moment } else { self.civil };
        let fraction_figures = if figures == ALL_FIGURES { 3 } else { 0 };
        let nanosecond =
            if fraction_figures == 0 { 0 } else { i32::from(civil.millisecond()) * 1_000_000 };
        let kind = if self.kind == TemporalKind::Date && precision > Precision::Day {
            TemporalKind::DateTime
        } else {
            self.kind
        };
        let open_zone = (kind == TemporalKind::DateTime).then_some(if is_high {
            LATEST_ZONE
        } else {
            EARLIEST_ZONE
        });
        let civil = civil.with().subsec_nanosecond(nanosecond).build().ok()?;
        Some(
            Self { kind, civil, fraction_figures, zone: self.zone.or(open_zone), ..self }
                .cut_to(precision),
        )
    }
}

/// The number that the first `count` characters spell, and the rest.
fn figures(text: &str, count: usize) -> Option<(i32, &str)> {
    let (head, rest) = text.split_at_checked(count)?;
    head.bytes().all(|byte| byte.is_ascii_digit()).then_some((head.parse().ok()?, rest))
}

fn zone(text: &str) -> Option<i16> {
    if text == "Z" {
        return Some(0);
    }
    let (hours, rest) = figures(text.strip_prefix(['+', '-'])?, 2)?;
    let (minutes, rest) = figures(rest.strip_prefix(':')?, 2)?;
    let east = (hours * 60 + minutes) as i16;
    (rest.is_empty() && minutes < 60 && east <= EARLIEST_ZONE).then_some(if text.starts_with('-') {
        -east
    } else {
        east
    })
}

impl fmt::Display for Temporal {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        for (part, mark, _) in PARTS {
            let mark =
                if self.kind == TemporalKind::Time && part == Precision::Hour { "" } else { mark };
            if let Some(value) = self.part(part) {
                write!(
                    formatter,
                    "{mark}{value:0width$}",
                    width = if part == Precision::Year { 4 } else { 2 }
                )?;
            }
        }
        if self.fraction_figures > 0 {
            write!(
                formatter,
                ".{:.*}",
                self.fraction_figures.into(),
                format!("{:09}", self.civil.subsec_nanosecond())
            )?;
        }
        match self.zone {
            None => Ok(()),
            Some(_) if self.zone_is_z => formatter.write_str("Z"),
            Some(east) => write!(
                formatter,
                "{}{:02}:{:02}",
                if east < 0 { '-' } else { '+' },
                east.abs() / 60,
                east.abs() % 60
            ),
        }
    }
}

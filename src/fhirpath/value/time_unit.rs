//! The calendar's units of time.

/// The longest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum TimeUnit {
    Year,
    Month,
    Week,
    Day,
    Hour,
    Minute,
    Second,
    Millisecond,
}

const DAY: i64 = 86_400_000;

/// In the order of the enum: each unit with its word, its nearest UCUM unit and its milliseconds.
const UNITS: [(TimeUnit, &str, &str, i64); 8] = [
    (TimeUnit::Year, "year", "a", 365 * DAY),
    (TimeUnit::Month, "month", "mo", 30 * DAY),
    (TimeUnit::Week, "week", "wk", 7 * DAY),
    (TimeUnit::Day, "day", "d", DAY),
    (TimeUnit::Hour, "hour", "h", 3_600_000),
    (TimeUnit::Minute, "minute", "min", 60_000),
    (TimeUnit::Second, "second", "s", 1000),
    (TimeUnit::Millisecond, "millisecond", "ms", 1),
];

impl TimeUnit {
    /// Reads `day` or `days`.
    pub fn from_word(word: &str) -> Option<Self> {
        let singular = word.strip_suffix('s').unwrap_or(word);
        UNITS.iter().find(|row| row.1 == singular).map(|row| row.0)
    }

    pub fn from_ucum(code: &str) -> Option<Self> {
        UNITS.iter().find(|row| row.2 == code).map(|row| row.0)
    }

    pub fn ucum(self) -> &'static str {
        UNITS[self as usize].2
    }

    /// Whether it always lasts as long as its UCUM unit. A year and a month do not.
    pub fn is_definite(self) -> bool {
        self > Self::Month
    }

    /// With a year of 365 days and a month of 30.
    pub fn milliseconds(self) -> i64 {
        UNITS[self as usize].3
    }

    /// The lengths of the two units in one measure. A year is 12 months, whatever their days.
    pub fn ratio_to(self, other: Self) -> [i64; 2] {
        let months = |unit| if unit == Self::Year { 12 } else { 1 };
        let counts_months = !self.is_definite() && !other.is_definite();
        [self, other].map(|unit| if counts_months { months(unit) } else { unit.milliseconds() })
    }
}

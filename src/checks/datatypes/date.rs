//! Dates and times: whether one is well written, and what a badly written one must mean.

use crate::definitions::Form;
use crate::diagnostic::declare_findings;
use crate::element::Node;
use crate::fhirpath::{Precision, Temporal, TemporalKind};

declare_findings! {
    /// A date or a time is badly written, or does not exist.
    ///
    /// A date is YYYY-MM-DD, YYYY-MM or YYYY. With a time, it needs seconds and a time zone, as in
    /// 2024-03-01T14:30:00Z. A date that can be read in only one way has a fix, so 25/03/2024 has
    /// one and 01/02/2024 has none. See <https://hl7.org/fhir/R5/datatypes.html#dateTime>.
    INVALID_DATE = "value/date", Error {
        has_fix: true,
        example: r#"{"resourceType": "Patient", "birthDate": "25/12/1985"}"#,
        correction: ("25/12/1985", "1985-12-25"),
    }
}

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

/// Fails with what to write instead.
pub fn validate(node: Node, form: Form, text: &str) -> Result<(), &'static str> {
    let (kind, advice) = match form {
        Form::Date => (
            TemporalKind::Date,
            "write a date that exists as YYYY-MM-DD, YYYY-MM or YYYY, without a time",
        ),
        Form::Time => (TemporalKind::Time, "write a time as hh:mm:ss, without a time zone"),
        Form::Instant => (
            TemporalKind::DateTime,
            "write a date and time with seconds and a zone, as in 2024-03-01T14:30:00Z",
        ),
        _ => (
            TemporalKind::DateTime,
            "write a date that exists as YYYY-MM-DD, YYYY-MM or YYYY, or with a time as in 2024-03-01T14:30:00Z",
        ),
    };
    match Temporal::parse(text, kind).ok_or(advice)? {
        moment if moment.precision <= Precision::Day && form != Form::Instant => Ok(()),
        moment if moment.precision < Precision::Second => Err(advice),
        _ if is_finer_than_nanoseconds(text) && !node.tree.release.predates_r5() => {
            Err("write at most nine digits after the seconds")
        }
        moment if kind == TemporalKind::DateTime && !moment.has_zone() => {
            Err("a time needs a zone: add Z, or an offset such as +01:00")
        }
        _ => Ok(()),
    }
}

fn is_finer_than_nanoseconds(text: &str) -> bool {
    let fraction = text.split_once('.').map_or("", |(_, fraction)| fraction);
    fraction.bytes().take_while(u8::is_ascii_digit).count() > 9
}

/// The date in FHIR's form. It may still be invalid, as the 31st of February is.
pub fn respell(text: &str) -> String {
    date(text).unwrap_or_else(|| date_and_time(text))
}

/// `2024-03-01 14:30:00Z`, as databases write it.
fn date_and_time(text: &str) -> String {
    match text.split_at_checked(10) {
        Some((day, time)) if time.starts_with(' ') => format!("{day}T{}", &time[1..]),
        _ => text.to_owned(),
    }
}

fn date(text: &str) -> Option<String> {
    let parts: Vec<&str> =
        text.split(['/', '.', '-', ' ', ',']).filter(|it| !it.is_empty()).take(4).collect();
    let (year, month, day) = match parts[..] {
        [digits] if digits.len() == 8 && digits.is_ascii() => {
            // 01022024 could be a day and a month first; no trial is from the year 102.
            let year = year(&digits[..4]).filter(|year| (1900..2100).contains(year))?;
            (year, number(&digits[4..6])?, Some(number(&digits[6..])?))
        }
        // 2019/20 and 2011-12 may be two years, so only a month in words is sure.
        [first, second] => match year(first) {
            Some(year) => (year, month_name(second)?, None),
            None => (year(second)?, month_name(first).or_else(|| number(first))?, None),
        },
        [first, second, third] if let Some(year) = year(first) => {
            (year, month_name(second).or(number(second))?, Some(number(third)?))
        }
        [first, second, third] => {
            let (month, day) = month_and_day(first, second)?;
            (year(third)?, month, Some(day))
        }
        _ => return None,
    };
    let day = day.map(|day| format!("-{day:02}")).unwrap_or_default();
    Some(format!("{year}-{month:02}{day}"))
}

/// `None` for 01/02, which Europe and America read differently.
fn month_and_day(first: &str, second: &str) -> Option<(u32, u32)> {
    match (month_name(first), month_name(second)) {
        (Some(month), _) => Some((month, number(second)?)),
        (_, Some(month)) => Some((month, number(first)?)),
        _ => {
            let (first, second) = (number(first)?, number(second)?);
            let (month, day) = (first.min(second), first.max(second));
            if month == day || day > 12 { Some((month, day)) } else { None }
        }
    }
}

fn year(text: &str) -> Option<u32> {
    digits(text).filter(|&year| text.len() == 4 && year >= 1000)
}

fn number(text: &str) -> Option<u32> {
    if text.len() <= 2 { digits(text) } else { None }
}

fn digits(text: &str) -> Option<u32> {
    if text.bytes().all(|byte| byte.is_ascii_digit()) { text.parse().ok() } else { None }
}

fn month_name(text: &str) -> Option<u32> {
    let start = text.to_lowercase();
    let named = (1..).zip(MONTHS).find(|(_, name)| start.len() >= 3 && name.starts_with(&start));
    named.map(|(number, _)| number)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_date_that_has_one_reading_is_respelt() {
        for text in [
            "2024/03/25",
            "2024.3.25",
            "20240325",
            "25/03/2024",
            "3/25/2024",
            "25.3.2024",
            "25 March 2024",
            "Mar 25, 2024",
            "25-Mar-2024",
            "2024 Mar 25",
        ] {
            assert_eq!(date(text).as_deref(), Some("2024-03-25"), "{text}");
        }
        assert_eq!(date("March 2024").as_deref(), Some("2024-03"));
        assert_eq!(date("03/03/2024").as_deref(), Some("2024-03-03"));
    }

    #[test]
    fn a_date_that_has_two_is_not() {
        for text in ["01/02/2024", "25/03/24", "01022024", "2011/12", "spring 2024", "éééé"] {
            assert_eq!(date(text), None, "{text}");
        }
    }
}

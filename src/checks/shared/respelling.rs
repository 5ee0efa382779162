//! The proper spelling of a value that can mean only one thing.

use crate::definitions::Form;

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

/// A candidate, which the caller must still judge.
pub fn respell(form: Form, text: &str) -> Option<String> {
    let trimmed = text.trim();
    match form {
        Form::Boolean => Some(trimmed.to_lowercase()),
        Form::Date | Form::DateTime | Form::Instant => {
            date(trimmed).or_else(|| Some(date_and_time(trimmed)))
        }
        Form::Uuid if trimmed.starts_with("urn:uuid:") => Some(trimmed.to_lowercase()),
        _ => (trimmed != text).then(|| trimmed.to_owned()),
    }
}

/// What to write for a number with a decimal comma or thousands separators. Only its author knows
/// which the comma in 1,200 is, so this is advice, and never a fix.
pub fn separator_advice(form: Form, text: &str) -> Option<String> {
    const LONGEST: usize = 40;
    let as_thousands = without_thousands_separators(text);
    let as_decimal = text.split_once(',').filter(|(whole, fraction)| {
        form == Form::Decimal && is_digits(whole.trim_start_matches('-')) && is_digits(fraction)
    });
    match (as_thousands, as_decimal.map(|(whole, fraction)| format!("{whole}.{fraction}"))) {
        _ if text.len() > LONGEST => None,
        (Some(large), Some(small)) => Some(format!(
            "write {large} if the comma separates thousands, or {small} if it is a decimal comma"
        )),
        (Some(large), None) => Some(format!("if it means {large}, write that")),
        (None, Some(small)) => Some(format!("write {small}, with a decimal point")),
        (None, None) => None,
    }
}

fn without_thousands_separators(text: &str) -> Option<String> {
    let separator =
        text.chars().find(|c| [',', '.', ' ', '\'', '\u{A0}', '\u{202F}'].contains(c))?;
    let whole = text.split_once('.').filter(|(_, it)| separator != '.' && is_digits(it));
    let mut groups = whole.map_or(text, |(whole, _)| whole).split(separator);
    let first = groups.next()?.trim_start_matches('-');
    let is_grouped = is_digits(first)
        && first.len() <= 3
        && !first.starts_with('0')
        && groups.all(|group| group.len() == 3 && is_digits(group));
    is_grouped.then(|| text.replace(separator, ""))
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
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
        [first, second, third] => match year(first) {
            Some(year) => (year, month_name(second).or(number(second))?, Some(number(third)?)),
            None => {
                let (month, day) = month_and_day(first, second)?;
                (year(third)?, month, Some(day))
            }
        },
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
            (first == second || first.max(second) > 12)
                .then(|| (first.min(second), first.max(second)))
        }
    }
}

fn year(text: &str) -> Option<u32> {
    digits(text).filter(|&year| text.len() == 4 && year >= 1000)
}

fn number(text: &str) -> Option<u32> {
    digits(text).filter(|_| text.len() <= 2)
}

fn digits(text: &str) -> Option<u32> {
    text.parse().ok().filter(|_| is_digits(text))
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

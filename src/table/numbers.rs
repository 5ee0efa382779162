//! Numbers as people type them and as spreadsheets save them, in any country.

use super::options::Choices;
use super::sheet::Cell;
use crate::diagnostic::{Finding, declare_findings};
use crate::wording::quote;

declare_findings! {
    /// A cell that must hold a number holds something else.
    ///
    /// Write the number alone, without a unit, a percent sign or a footnote mark.
    NOT_A_NUMBER = "table/not-a-number", Error {}

    /// A number such as 1,234 can be read in two ways, and no other cell shows which is meant.
    ///
    /// It is a thousand and more if the comma separates thousands, and one and a bit if it is the
    /// decimal mark. Say which mark the table uses, or take out the separators of thousands.
    AMBIGUOUS = "table/ambiguous-number", Error {}
}

/// A number with the digits that it was written with, in JSON's notation.
#[derive(Debug, Clone, PartialEq)]
pub struct Decimal {
    pub digits: String,
    pub value: f64,
}

impl Decimal {
    /// Rounds to so many significant digits, but never within the whole part.
    pub fn rounded(value: f64, significant: usize) -> Self {
        let scientific = format!("{value:.*e}", significant - 1);
        let exponent = scientific.rsplit('e').next().and_then(|it| it.parse::<isize>().ok());
        let digits = match exponent {
            _ if value == 0.0 => "0".to_owned(),
            // FHIR allows 18 digits before the point, and 17 after it.
            Some(exponent @ -3..15) => {
                let places = (significant - 1).saturating_add_signed(-exponent);
                format!("{value:.places$}")
            }
            _ => scientific,
        };
        Self { value: digits.parse().unwrap_or(value), digits }
    }

    /// Half of the last written place, which is as far as rounding can have moved it.
    pub fn margin(&self) -> f64 {
        let (mantissa, exponent) = self.digits.split_once('e').unwrap_or((&self.digits, "0"));
        let places = mantissa.split_once('.').map_or(0, |(_, places)| places.len());
        0.5 * 10_f64.powf(exponent.parse::<f64>().unwrap_or(0.0) - places as f64)
    }

    pub fn is_whole(&self) -> bool {
        self.value.fract() == 0.0
    }

    /// `None` unless the text is a number with this decimal mark.
    fn parse(text: &str, mark: char) -> Option<Self> {
        /// Past these, a variance is no longer a finite number.
        const RANGE: std::ops::Range<f64> = 1e-100..1e15;
        const MOST_PLACES: usize = 17;
        let text: String = text.trim_start_matches('\'').chars().map(narrow).collect();
        let (sign, text) = match text.strip_prefix(['-', '−', '–']) {
            Some(rest) => ("-", rest.trim_start()),
            None => ("", text.strip_prefix('+').unwrap_or(&text)),
        };
        let (mantissa, exponent) = match text.split_once(['e', 'E']) {
            Some((mantissa, exponent)) => (mantissa, format!("e{}", exponent.parse::<i16>().ok()?)),
            None => (text, String::new()),
        };
        let (whole, places) = mantissa.split_once(mark).unwrap_or((mantissa, ""));
        if whole.is_empty() && places.is_empty() || !is_digits(places) {
            return None;
        }
        let whole = without_separators(whole, mark)?;
        let whole = whole.trim_start_matches('0');
        let zero = if whole.is_empty() { "0" } else { "" };
        let point = if places.is_empty() { "" } else { "." };
        let digits = format!("{sign}{zero}{whole}{point}{places}{exponent}");
        let value: f64 = digits.parse().ok()?;
        if value != 0.0 && !RANGE.contains(&value.abs()) {
            return None;
        }
        if !exponent.is_empty() {
            let significant = format!("{whole}{places}").trim_start_matches('0').len();
            return Some(Self::rounded(value, significant.clamp(1, 15)));
        }
        Some(if places.len() > MOST_PLACES {
            Self::rounded(value, 15)
        } else {
            Self { digits, value }
        })
    }
}

/// East Asian keyboards type digits and signs in full width.
fn narrow(character: char) -> char {
    const OFFSET: u32 = '！' as u32 - '!' as u32;
    match character {
        '！'..='～' => char::from_u32(u32::from(character) - OFFSET).unwrap_or(character),
        _ => character,
    }
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The digits of a whole number. Thousands come in threes, or in India in twos before the last three.
fn without_separators(whole: &str, decimal_mark: char) -> Option<String> {
    let other_mark = if decimal_mark == '.' { ',' } else { '.' };
    let groups: Vec<&str> = whole.split([other_mark, ' ', '\'', '’']).collect();
    let is_grouped = match groups[..] {
        [first, ref middle @ .., last] => {
            (1..=3).contains(&first.len())
                && !first.starts_with('0')
                && last.len() == 3
                && [2, 3].iter().any(|length| middle.iter().all(|group| group.len() == *length))
        }
        _ => true,
    };
    (is_grouped && groups.iter().all(|group| is_digits(group))).then(|| groups.concat())
}

/// What people and programs write for a value that they do not have.
pub fn is_missing(text: &str) -> bool {
    const WORDS: [&str; 12] =
        ["", "na", "n/a", "#n/a", "nan", "nr", "null", "not estimable", "-", "–", "—", "."];
    WORDS.iter().any(|word| word.eq_ignore_ascii_case(text))
}

/// The readings of a cell with a decimal point, and with a decimal comma.
fn readings(cell: Cell, is_count: bool) -> [Option<Decimal>; 2] {
    let with_point = Decimal::parse(cell.text(), '.');
    if cell.is_typed_number() {
        return [with_point, None];
    }
    match [with_point, Decimal::parse(cell.text(), ',')] {
        [Some(point), Some(comma)] if is_count && !point.is_whole() => [None, Some(comma)],
        [Some(point), Some(comma)] if is_count && !comma.is_whole() => [Some(point), None],
        both => both,
    }
}

/// Reads the numbers of one table.
pub struct NumberReader {
    /// `None` if the table does not show it, or shows both.
    decimal_mark: Option<char>,
    /// A table with commas between its cells has decimal points, unless a cell shows otherwise.
    presumes_points: bool,
    /// The help for a number with two readings.
    if_ambiguous: String,
}

impl NumberReader {
    /// Learns the decimal mark from the cells that have only one reading. Each comes with whether
    /// it is a count.
    pub fn new<'s>(
        choices: &Choices,
        delimiter: char,
        cells: impl Iterator<Item = (Cell<'s>, bool)>,
    ) -> Self {
        let (mut has_points, mut has_commas) = (false, false);
        let with_marks = cells.filter(|(cell, _)| cell.text().contains(['.', ',']));
        for (cell, is_count) in with_marks.filter(|(cell, _)| !cell.is_typed_number()) {
            let [point, comma] = readings(cell, is_count);
            has_points |= point.is_some() && comma.is_none();
            has_commas |= comma.is_some() && point.is_none();
        }
        let shown = match (has_points, has_commas) {
            (true, false) => Some('.'),
            (false, true) => Some(','),
            _ => None,
        };
        let help = "say whether the table's decimal mark is a point or a comma";
        Self {
            if_ambiguous: choices.advice(help, "decimal-mark"),
            decimal_mark: choices.decimal_mark.or(shown),
            presumes_points: delimiter == ',' && !has_commas,
        }
    }

    pub fn read(&self, cell: Cell, is_count: bool) -> Result<Decimal, Box<Finding>> {
        let (point, comma) = match readings(cell, is_count) {
            [Some(point), Some(comma)] if point != comma => (point, comma),
            [Some(only), _] | [None, Some(only)] => return Ok(only),
            [None, None] => {
                let message = format!("{} is not a number", quote(cell.text()));
                let help =
                    "write the number alone, without a unit, a percent sign or a footnote mark";
                return Err(Box::new(cell.finding(&NOT_A_NUMBER, message).help(help)));
            }
        };
        match self.decimal_mark {
            Some(',') => Ok(comma),
            Some(_) => Ok(point),
            None if self.presumes_points && cell.text().contains('.') => Ok(point),
            None => {
                let message =
                    format!("{} can mean {} or {}", quote(cell.text()), point.digits, comma.digits);
                Err(Box::new(cell.finding(&AMBIGUOUS, message).help(&self.if_ambiguous)))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Decimal;

    #[test]
    fn separators_of_thousands_must_stand_between_threes() {
        let read = |text, mark| Decimal::parse(text, mark).map(|number| number.digits);
        assert_eq!(read("1 234,50", ',').unwrap(), "1234.50");
        assert_eq!(read("1,23,456", '.').unwrap(), "123456");
        assert_eq!(read("−.5", '.').unwrap(), "-0.5");
        assert_eq!(read("1,2E-05", ',').unwrap(), "1.2e-5");
        assert_eq!(read("２.２０e1", '.').unwrap(), "22.0");
        for text in ["1,5", "0,553", "12 3", "1.2.3", "5%", "", ".", "inf", "1e999"] {
            assert_eq!(read(text, '.'), None, "{text}");
        }
    }

    #[test]
    fn rounding_keeps_the_whole_part_and_trailing_zeros() {
        let write = |value| Decimal::rounded(value, 3).digits;
        assert_eq!([0.41094, 0.9996, 1234.56].map(write), ["0.411", "1.00", "1235"]);
        assert_eq!([-0.0, 0.000_071_23, -0.05].map(write), ["0", "7.12e-5", "-0.0500"]);
    }
}

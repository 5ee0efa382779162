//! Reads a date or time by a template such as `dd-MM-yyyy`.

use std::fmt::Write;

use super::{PARTS, Precision, Temporal, TemporalKind};
use crate::fhirpath::error::{Error, Result};

const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];

/// A year of two figures below this is in the 2000s, and any other in the 1900s.
const FIRST_YEAR_OF_LAST_CENTURY: usize = 50;

#[derive(Default)]
struct Reader<'t> {
    rest: &'t str,
    /// By [`Precision`].
    parts: [Option<usize>; 6],
    fraction: Option<&'t str>,
    zone: Option<String>,
    has_twelve_hours: bool,
    is_afternoon: bool,
}

impl Temporal {
    /// A date and time as precise as the template; `None` if the text does not follow it.
    pub fn parse_by_template(text: &str, template: &str) -> Result<Option<Self>> {
        if template.contains('z') {
            return Err(Error::unsupported("the format code z, a time zone's name,"));
        }
        let mut reader = Reader { rest: text, ..Reader::default() };
        let written = reader.follow(template).and_then(|()| reader.standard_form());
        Ok(written.and_then(|written| Self::parse(&written, TemporalKind::DateTime)))
    }
}

impl<'t> Reader<'t> {
    fn follow(&mut self, mut template: &str) -> Option<()> {
        while let Some(letter) = template.chars().next() {
            let after = template.trim_start_matches(letter);
            self.read(letter, &template[..template.len() - after.len()])?;
            template = after;
        }
        self.rest.is_empty().then_some(())
    }

    /// Reads what a row of one letter stands for.
    fn read(&mut self, letter: char, code: &str) -> Option<()> {
        let (part, value) = match code {
            "yyyy" => (Precision::Year, self.number(4, 4)?),
            "yy" => {
                let year = self.number(2, 2)?;
                (
                    Precision::Year,
                    year + if year < FIRST_YEAR_OF_LAST_CENTURY { 2000 } else { 1900 },
                )
            }
            "M" | "MM" => (Precision::Month, self.number(code.len(), 2)?),
            "MMM" => (Precision::Month, 1 + self.word(&MONTHS.map(|name| &name[..3]))?),
            "MMMM" => (Precision::Month, 1 + self.word(&MONTHS)?),
            "d" | "dd" => (Precision::Day, self.number(code.len(), 2)?),
            "H" | "HH" => (Precision::Hour, self.number(code.len(), 2)?),
            "h" | "hh" => {
                self.has_twelve_hours = true;
                let hour = self.number(code.len(), 2).filter(|hour| (1..=12).contains(hour))?;
                (Precision::Hour, hour % 12)
            }
            "m" | "mm" => (Precision::Minute, self.number(code.len(), 2)?),
            "s" | "ss" => (Precision::Second, self.number(code.len(), 2)?),
            _ => return self.read_other(letter, code),
        };
        self.parts[part as usize] = Some(value);
        Some(())
    }

    fn read_other(&mut self, letter: char, code: &str) -> Option<()> {
        match letter {
            'S' => self.fraction = Some(self.figures(code.len(), code.len())?),
            'a' => self.is_afternoon = self.word(&["AM", "PM", "A", "P"])? % 2 == 1,
            'Z' => self.zone = Some(self.zone()?),
            _ => self.rest = self.rest.strip_prefix(code)?,
        }
        Some(())
    }

    fn zone(&mut self) -> Option<String> {
        const STARTS: [&str; 3] = ["Z", "+", "-"];
        let start = STARTS[self.word(&STARTS)?];
        if start == "Z" {
            return Some(start.to_owned());
        }
        let hours = self.figures(2, 2)?;
        self.rest = self.rest.strip_prefix(':').unwrap_or(self.rest);
        Some(format!("{start}{hours}:{}", self.figures(2, 2)?))
    }

    fn figures(&mut self, fewest: usize, most: usize) -> Option<&'t str> {
        let count = self.rest.bytes().take(most).take_while(u8::is_ascii_digit).count();
        let (figures, rest) = self.rest.split_at(count);
        self.rest = rest;
        (count >= fewest).then_some(figures)
    }

    fn number(&mut self, fewest: usize, most: usize) -> Option<usize> {
        self.figures(fewest, most)?.parse().ok()
    }

    /// Which of the words comes next, in either case.
    fn word(&mut self, words: &[&str]) -> Option<usize> {
        let is_next = |word: &&str| {
            self.rest.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word))
        };
        let found = words.iter().position(is_next)?;
        self.rest = &self.rest[words[found].len()..];
        Some(found)
    }

    /// What was read, as FHIRPath writes it; `None` if a part lacks the one above it.
    fn standard_form(&self) -> Option<String> {
        let known = self.parts.iter().take_while(|part| part.is_some()).count();
        if self.parts[known..].iter().any(Option::is_some) {
            return None;
        }
        let mut text = String::new();
        for ((part, mark, _), value) in PARTS.into_iter().zip(self.parts.into_iter().flatten()) {
            let is_late = part == Precision::Hour && self.has_twelve_hours && self.is_afternoon;
            let width = if part == Precision::Year { 4 } else { 2 };
            write!(text, "{mark}{:0width$}", value + if is_late { 12 } else { 0 }).ok()?;
        }
        if let Some(fraction) = self.fraction {
            write!(text, ".{fraction}").ok()?;
        }
        if known > Precision::Hour as usize {
            text.extend(self.zone.as_deref());
        }
        Some(text)
    }
}

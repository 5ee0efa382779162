//! Splits a description into numbers, words and marks.

use std::fmt;

use crate::evidence::rounded::{Comparator, Rounded};

/// The hyphens, U+2212 and the en dash, which typesetters all use for a minus.
pub const DASHES: [char; 5] = ['-', '\u{2010}', '\u{2011}', '−', '–'];

/// What parts the thousands: a comma, an apostrophe, or a space of any width.
const GROUPERS: [char; 7] = [',', '\'', '’', ' ', '\u{A0}', '\u{2009}', '\u{202F}'];

/// The Lancet sets its decimal point high.
const POINTS: [char; 2] = ['.', '·'];

/// No real number comes near this, and it keeps each one finite.
const MOST_FIGURES: usize = 64;

pub enum Token<'t> {
    Number(Written<'t>),
    /// In lower case.
    Word(String),
    Mark(char),
}

/// A number in prose.
#[derive(Clone, Copy)]
pub struct Written<'t> {
    text: &'t str,
    pub number: Rounded,
    pub is_percent: bool,
    /// Whether a word stands for its minus, as in "3.3 lower".
    has_worded_minus: bool,
}

pub fn tokens(text: &str) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    let mut at = 0;
    while let Some(first) = text[at..].chars().next() {
        let (before, rest) = text.split_at(at);
        // The dash in "0.5-0.87" joins, and the one in "to -0.87" negates.
        let is_attached = before.ends_with(|c: char| c.is_alphanumeric() || c == '%');
        if (first.is_ascii_digit() || !is_attached)
            && let Some(written) = number(rest)
        {
            at += written.text.len();
            tokens.push(Token::Number(written));
        } else if first.is_alphabetic() {
            let word = word(rest);
            at += word.len();
            tokens.push(Token::Word(word.to_lowercase()));
        } else {
            at += first.len_utf8();
            if !first.is_whitespace() {
                tokens.push(Token::Mark(first));
            }
        }
    }
    tokens
}

/// The word that the text starts with: `ci95`, `p-value`, `cochran's`.
fn word(text: &str) -> &str {
    let is_within = |&(at, c): &(usize, char)| {
        c.is_alphanumeric()
            || (matches!(c, '-' | '\'') && text[at + 1..].starts_with(char::is_alphabetic))
    };
    &text[..text.char_indices().find(|it| !is_within(it)).map_or(text.len(), |(at, _)| at)]
}

/// The number that the text starts with.
fn number(text: &str) -> Option<Written<'_>> {
    let unsigned = text.strip_prefix(DASHES).unwrap_or(text);
    let sign = if unsigned.len() < text.len() { "-" } else { "" };
    let (whole, rest) = whole_part(unsigned);
    let (fraction, rest) = fraction_part(rest, !whole.is_empty());
    if whole.is_empty() && fraction.is_empty() {
        return None;
    }
    let (exponent, rest) = exponent_part(rest);
    let after_percent = rest.strip_prefix('%').or_else(|| rest.strip_prefix(" %"));
    Some(Written {
        text: &text[..text.len() - after_percent.unwrap_or(rest).len()],
        number: Rounded::parse(&format!("{sign}0{whole}.{fraction}{exponent}"))?,
        is_percent: after_percent.is_some(),
        has_worded_minus: false,
    })
}

/// The figures before the point, without what parts those of `1,234` or `12 345`.
fn whole_part(text: &str) -> (String, &str) {
    let (first, mut rest) = split_figures(text);
    let mut whole = first.to_owned();
    let may_be_grouped = (1..=3).contains(&first.len()) && !first.starts_with('0');
    let grouper = rest.chars().next().filter(|it| GROUPERS.contains(it));
    while let Some((group, after)) = grouper.and_then(|it| rest.strip_prefix(it)).map(split_figures)
        && may_be_grouped
        && group.len() == 3
        && whole.len() < MOST_FIGURES
    {
        whole += group;
        rest = after;
    }
    (whole, rest)
}

/// The figures after a point, or after the comma of `0,87`. That of `1,2.5` parts two numbers.
fn fraction_part(text: &str, has_whole_part: bool) -> (&str, &str) {
    let starts_fraction = |rest: &str| rest.strip_prefix(POINTS).is_some_and(starts_with_figure);
    let after_point = text.strip_prefix(POINTS).map(split_figures);
    let after_comma = text.strip_prefix(',').map(split_figures);
    after_point
        .or(after_comma.filter(|(_, rest)| has_whole_part && !starts_fraction(rest)))
        .filter(|(figures, _)| !figures.is_empty())
        .unwrap_or(("", text))
}

fn exponent_part(text: &str) -> (&str, &str) {
    let unsigned =
        text.strip_prefix(['e', 'E']).map(|it| it.strip_prefix(['-', '+']).unwrap_or(it));
    match unsigned.map(split_figures) {
        Some((figures, rest)) if (1..=2).contains(&figures.len()) => {
            text.split_at(text.len() - rest.len())
        }
        _ => ("", text),
    }
}

fn starts_with_figure(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit())
}

/// Splits off the figures at the start.
fn split_figures(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take(MOST_FIGURES).take_while(u8::is_ascii_digit).count())
}

impl Written<'_> {
    pub fn negated(self) -> Self {
        Self { number: self.number.times(-1.0), ..self }
    }

    pub(super) fn with_worded_minus(self) -> Self {
        Self { has_worded_minus: true, ..self.negated() }
    }

    /// Itself, and the two numbers that "week 12 345 died" may hold.
    pub(super) fn readings(self) -> impl Iterator<Item = Self> {
        let parts = self.text.split(' ').filter(move |part| part.len() < self.text.len());
        std::iter::once(self).chain(parts.filter_map(number))
    }
}

impl fmt::Display for Written<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let comparator = match self.number.comparator {
            Some(Comparator::Below) => "<",
            Some(Comparator::Above) => ">",
            _ => "",
        };
        let minus = if self.has_worded_minus { "-" } else { "" };
        write!(formatter, "{comparator}{minus}{}", self.text)
    }
}

impl<'t> Token<'t> {
    pub fn number(&self) -> Option<Written<'t>> {
        if let Self::Number(written) = self { Some(*written) } else { None }
    }

    pub fn word(&self) -> Option<&str> {
        if let Self::Word(word) = self { Some(word) } else { None }
    }

    pub fn is_word(&self, words: &[&str]) -> bool {
        self.word().is_some_and(|word| words.contains(&word))
    }

    pub fn is_mark(&self, marks: &[char]) -> bool {
        matches!(self, Self::Mark(mark) if marks.contains(mark))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_read_as_their_authors_meant() {
        for (text, expected) in [
            ("-1.74 to -0.87", &[-1.74, -0.87][..]),
            ("0.5-0.87", &[0.5, 0.87]),
            ("4%-34%", &[4.0, 34.0]),
            ("−1.2–−0.3", &[-1.2, -0.3]),
            ("188 of 2,037.", &[188.0, 2037.0]),
            ("12 345.6 and 1\u{202F}234\u{202F}567", &[12345.6, 1_234_567.0]),
            ("12 34, 1,234 567", &[12.0, 34.0, 1234.0, 567.0]),
            ("\u{2010}3.30 to 0.50", &[-3.3, 0.5]),
            ("0,873 and 0·87", &[0.873, 0.87]),
            ("(118.2,126.5) (1,2.5)", &[118.2, 126.5, 1.0, 2.5]),
            ("p = .002, 1e-5", &[0.002, 0.00001]),
            ("HbA1c in kg/m2", &[]),
        ] {
            let numbers = tokens(text).iter().filter_map(Token::number).collect::<Vec<_>>();
            assert_eq!(
                numbers.iter().map(|it| it.number.value).collect::<Vec<_>>(),
                expected,
                "{text}"
            );
        }
    }
}

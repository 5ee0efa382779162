//! Text and numbers as the page shows them.

use crate::diagnostic::Report;
use crate::report::text;

/// In characters: a name or a title, and a message or an explanation.
const LONGEST_NAME: usize = 240;
const LONGEST_PROSE: usize = 1000;

/// A user's name for something, on one line and with nothing in it that hides or reorders text.
pub fn name(text: &str) -> String {
    one_line(text, LONGEST_NAME)
}

/// As [`name`], for a few sentences.
pub fn prose(text: &str) -> String {
    one_line(text, LONGEST_PROSE)
}

fn one_line(text: &str, longest: usize) -> String {
    let (kept, ellipsis) = match text.char_indices().nth(longest) {
        Some((cut, _)) => (&text[..cut], "…"),
        None => (text, ""),
    };
    text::plain(kept.replace(['\n', '\r', '\t'], " ").trim()).into_owned() + ellipsis
}

/// The file, and which line if it is a stream.
pub fn input_name(report: &Report) -> String {
    match report.stream_line {
        Some(line) => format!("{}, line {line}", prose(&report.file)),
        None => prose(&report.file),
    }
}

pub fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// With a true minus sign, which is as wide as a digit and is not taken for a dash.
pub fn signed(number: &str) -> String {
    number.replace('-', "−")
}

/// A count, with commas once it has five digits.
pub fn grouped(number: i64) -> String {
    let mut digits = number.to_string();
    if number >= 10_000 {
        (1..digits.len() - 2).rev().step_by(3).for_each(|at| digits.insert(at, ','));
    }
    digits
}

/// A computed number, to so many places at most.
pub fn rounded(value: f64, places: usize) -> String {
    let text = format!("{value:.places$}");
    let short = if places > 0 { text.trim_end_matches('0').trim_end_matches('.') } else { &text };
    if short == "-0" { "0".to_owned() } else { signed(short) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_one_short_line_that_cannot_reorder_the_page() {
        assert_eq!(name(" a\nb\u{202E}c "), "a b\\u{202e}c");
        assert_eq!(name(&"é".repeat(500)), "é".repeat(LONGEST_NAME) + "…");
    }

    #[test]
    fn long_counts_are_grouped() {
        let written = [9999, 10_000, 397_002, 1_000_000].map(grouped);
        assert_eq!(written, ["9999", "10,000", "397,002", "1,000,000"]);
    }

    #[test]
    fn rounding_keeps_the_zeros_that_count() {
        let written = [(100.0, 0), (100.0, 2), (-0.25, 3), (-0.001, 1)].map(|(x, n)| rounded(x, n));
        assert_eq!(written, ["100", "100", "−0.25", "0"]);
    }
}

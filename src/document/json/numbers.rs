//! Numbers and missing values as papers, spreadsheets and other languages write them.

use crate::document::lexer::{self, Container, Token, TokenKind};
use crate::document::{Fault, Json, Span};

const RAISED_POINTS: [char; 3] = ['·', '∙', '⋅'];
const DASHES: [char; 2] = ['−', '–'];
const COMPARATORS: [char; 4] = ['<', '>', '≤', '≥'];
const HAS_PLUS_SIGN: &str = "has a plus sign, which a JSON number cannot have";

/// Explains the unquoted value that covers `offset`, if it is of a kind that people often write.
pub(super) fn explain(source: &str, offset: usize) -> Option<Fault> {
    let span = bare_value(source, offset)?;
    let value = &source[span.range()];
    let (problem, help) = word(value).or_else(|| number(value))?;
    Some(Fault::syntax(span, format!("{value} {problem}")).with_help(help))
}

/// JSON's spelling of a number, with the same digits, where there is no doubt about it.
pub fn respelt(number: &str) -> Option<String> {
    if may_be_phone_number(number) {
        return None;
    }
    let (sign, digits) = match number.strip_prefix(['-', DASHES[0], DASHES[1]]) {
        Some(digits) => ("-", digits),
        None => ("", number.strip_prefix('+').unwrap_or(number)),
    };
    let digits = digits.replace(RAISED_POINTS, ".").replace(DASHES, "-");
    let zero = if digits.starts_with('.') { "0" } else { "" };
    let unsigned = format!("{zero}{digits}");
    let is_number = !unsigned.starts_with('-') && Json::number(&unsigned).is_some();
    is_number.then(|| format!("{sign}{unsigned}"))
}

fn may_be_phone_number(value: &str) -> bool {
    let digits = value.strip_prefix('+').unwrap_or_default();
    !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
}

/// The words between a separator and the end of their value or line, if `offset` is among them.
fn bare_value(source: &str, offset: usize) -> Option<Span> {
    const LONGEST: usize = 40;
    let mut separator = None;
    for token in lexer::tokens(source).take_while(|token| token.span.range().end <= offset) {
        separator = match token.kind {
            TokenKind::Colon | TokenKind::Comma | TokenKind::Open(Container::Array) => Some(token),
            TokenKind::Word => separator,
            _ => None,
        };
    }
    let next_word = |last: &Token| {
        lexer::token_at(source, last.span.range().end).filter(|it| it.kind == TokenKind::Word)
    };
    let first = next_word(&separator?)?;
    let text_up_to = |last: &Token| &source[first.span.range().start..last.span.range().end];
    let words = std::iter::successors(Some(first), next_word).take(LONGEST + 1);
    let last = words.take_while(|word| !text_up_to(word).contains(['\r', '\n'])).last()?;
    let is_at_fault =
        !source.get(last.span.range().end..offset).is_some_and(|it| it.contains('\n'));
    (is_at_fault && text_up_to(&last).len() <= LONGEST)
        .then_some(Span { end: last.span.end, ..first.span })
}

/// What is wrong, as the rest of a sentence, and what to write.
type Advice = (&'static str, String);

fn word(value: &str) -> Option<Advice> {
    let (problem, help) = match value {
        "True" | "False" | "TRUE" | "FALSE" => (
            "is the spelling of Python or R, not a JSON value",
            "write true and false in lower case; from Python, save with json.dump, not print",
        ),
        "None" => (
            "is Python's missing value, not a JSON value",
            "leave out an element that has no value; from Python, save with json.dump, not print",
        ),
        "NA" | "N/A" | "n/a" | "NR" | "NULL" | "Null" | "nil" | "undefined" | "#N/A" => {
            ("is not a JSON value", "leave out an element that has no value")
        }
        "nan" | "inf" | "-inf" | "Inf" | "-Inf" | "∞" => (
            "is not a JSON number: JSON has no NaN or Infinity",
            "leave out an element whose value is not a number",
        ),
        "..." | "…" => ("stands for something that was left out", "write it out, or remove this"),
        _ => return None,
    };
    Some((problem, help.to_owned()))
}

fn number(value: &str) -> Option<Advice> {
    let is_digit = |c: char| c.is_ascii_digit();
    let advice = |problem, help: &str| Some((problem, help.to_owned()));
    if may_be_phone_number(value) {
        let help =
            format!("write \"{value}\" if it is text, and leave out the sign if it is a number");
        return Some((HAS_PLUS_SIGN, help));
    }
    if let Some(number) = respelt(value) {
        return misspelling(value).map(|problem| (problem, format!("write {number}")));
    }
    if value.strip_prefix(COMPARATORS).is_some_and(|rest| rest.contains(is_digit)) {
        return advice(
            "is a bound, not a JSON number",
            "write the number alone, and the sign beside it, as in \"comparator\": \"<\"",
        );
    }
    let unsigned = value.trim_start_matches(['-', '+', '.', DASHES[0], DASHES[1]]);
    let rest = unsigned.strip_prefix(is_digit)?;
    let rest = rest.trim_start_matches(|c| is_digit(c) || c == '.' || RAISED_POINTS.contains(&c));
    match rest.trim_start().chars().next() {
        _ if rest.contains("//") || rest.contains("/*") => None,
        Some('%') => advice(
            "has a percent sign, which a JSON number cannot have",
            "write a confidence level as a fraction (0.95), and a quantity as 95 with \"unit\": \"%\"",
        ),
        Some('x' | '×' | '*') if rest.contains("10") => {
            advice("has a power of ten in a form that JSON lacks", "write it as in 1.2e-5")
        }
        Some('-' | '/') if rest.matches(['-', '/']).count() > 1 => {
            advice("is a date without quotes", "write it in double quotes, as \"YYYY-MM-DD\"")
        }
        Some('/') => advice(
            "is a fraction, not a JSON number",
            "write one decimal number, or each count in its own element",
        ),
        Some('-' | '–' | '(' | '±') => advice(
            "holds several numbers, where JSON expects one",
            "give each its own element; an interval is a range with a low and a high",
        ),
        _ if is_grouped(rest) => {
            advice("has a thousands separator", "write large numbers without separators (1200)")
        }
        Some(letter) if letter.is_alphabetic() && !rest.starts_with(['e', 'E']) => advice(
            "is a number with words, not a JSON number",
            "write the number alone, with any unit in \"unit\", or put text in double quotes",
        ),
        None if value.ends_with('.') => advice("lacks a digit after its point", "remove the point"),
        _ => None,
    }
}

fn misspelling(number: &str) -> Option<&'static str> {
    if number.contains(RAISED_POINTS) {
        Some("has a raised decimal point, as some journals print it")
    } else if number.starts_with('+') {
        Some(HAS_PLUS_SIGN)
    } else {
        number.trim_start_matches('-').starts_with('.').then_some("lacks the zero before its point")
    }
}

/// Whether the rest of a number starts with a separator and three digits.
fn is_grouped(rest: &str) -> bool {
    let group = rest.strip_prefix(|c: char| c.is_whitespace() || matches!(c, '_' | '\'' | '’'));
    group.is_some_and(|group| group.bytes().take_while(u8::is_ascii_digit).count() == 3)
}

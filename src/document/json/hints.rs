//! Names the likely cause of a JSON syntax error, and its fix.

use jiter::{JiterError, JiterErrorType, JsonErrorType as Cause};

use super::numbers;
use crate::document::{Fault, Span};

const CURLY_QUOTES: [char; 6] = ['“', '”', '„', '‘', '’', '‚'];
const INVISIBLE: [char; 2] = ['\u{FEFF}', '\u{200B}'];
const NOT_FINITE: [&str; 2] = ["NaN", "Infinity"];

pub(super) fn explain(source: &str, error: &JiterError) -> Fault {
    let offset = source.floor_char_boundary(error.index);
    let cause = match &error.error_type {
        JiterErrorType::JsonError(cause) => Some(cause),
        JiterErrorType::WrongType { .. } => None,
    };
    if cause.is_some_and(is_outside_strings)
        && let Some(fault) = numbers::explain(source, offset)
    {
        return fault;
    }
    let hint = cause.and_then(|cause| hint(source, offset, cause));
    match hint {
        Some((at, message, help)) => {
            Fault::syntax(Span::of_char(source, at), message).with_help(help)
        }
        None => Fault::syntax(
            Span::of_char(source, offset),
            format!("this is not valid JSON: {}", error.error_type),
        ),
    }
}

fn is_outside_strings(cause: &Cause) -> bool {
    matches!(
        cause,
        Cause::ExpectedSomeValue
            | Cause::ExpectedSomeIdent
            | Cause::InvalidNumber
            | Cause::ExpectedObjectCommaOrEnd
            | Cause::ExpectedListCommaOrEnd
    )
}

/// Where to edit, what is wrong, and what to write.
type Hint = (usize, &'static str, &'static str);

fn hint(source: &str, offset: usize, cause: &Cause) -> Option<Hint> {
    let (before, rest) = source.split_at(offset);
    let previous = before.trim_end().len().saturating_sub(1);
    let here = |message, help| Some((offset, message, help));
    match cause {
        Cause::EofWhileParsingValue if source.trim().is_empty() => {
            here("the file is empty", "write a resource in it, as JSON or XML, or delete it")
        }
        Cause::EofWhileParsingList
        | Cause::EofWhileParsingObject
        | Cause::EofWhileParsingString
        | Cause::EofWhileParsingValue => Some((
            previous,
            "the JSON ends before its brackets and quotes are closed",
            "the file may be cut off; close each \", [ and {",
        )),
        Cause::TrailingComma => {
            Some((previous, "JSON does not allow a trailing comma", "remove this comma"))
        }
        Cause::InvalidEscape => {
            here("this is not a JSON escape", "write a backslash inside a string as \\\\")
        }
        Cause::ControlCharacterWhileParsingString => curly_quote(before).or(here(
            "a string holds a raw line break or control character",
            "close the string with \", or write a line break as \\n and a tab as \\t",
        )),
        Cause::TrailingCharacters => after_the_end(before, rest),
        _ => other_syntax(before, rest).or_else(|| curly_quote(before)).or(match cause {
            _ if rest.starts_with(',') => {
                here("a value is missing before this comma", "write the value, or remove the comma")
            }
            _ if rest.starts_with("...") || rest.starts_with('…') => here(
                "these dots stand for something that was left out",
                "write it out, or remove them",
            ),
            Cause::ExpectedColon => {
                here("a colon is missing after the key", "write it as \"name\": value")
            }
            Cause::KeyMustBeAString => {
                here("a key must be in double quotes", "write it as \"name\": value")
            }
            Cause::ExpectedObjectCommaOrEnd | Cause::ExpectedListCommaOrEnd => here(
                "a comma or closing bracket is missing before this",
                "separate values with commas, and write a quote inside a string as \\\"",
            ),
            Cause::InvalidNumber => here(
                "this is not a JSON number",
                "write digits on both sides of the point, as in 0.5, and no leading zeros",
            ),
            Cause::ExpectedSomeValue | Cause::ExpectedSomeIdent => here(
                "this is not a JSON value",
                "put text in double quotes; write numbers as 0.5, and true, false in lower case",
            ),
            _ => None,
        }),
    }
}

/// What follows a whole value.
fn after_the_end(before: &str, rest: &str) -> Option<Hint> {
    let here = |message, help| Some((before.len(), message, help));
    let is_resource = rest.trim_start_matches(',').trim_start().starts_with('{');
    if is_resource && before.ends_with('\r') {
        here(
            "the lines end in a carriage return (CR) alone, so several resources share one line",
            "save the file with LF or CRLF line ends, and name it .ndjson",
        )
    } else if is_resource {
        here(
            "a second resource follows the first, as in NDJSON",
            "name the file .ndjson with one resource on each line, or put the resources in a Bundle",
        )
    } else if rest.trim_end() == "," {
        here("JSON does not allow a comma after the resource", "remove this comma")
    } else if rest.starts_with([',', '}', ']']) {
        here(
            "the resource has ended before this",
            "look above for a } or ] too many, or a { or [ too few",
        )
    } else {
        other_syntax(before, rest)
            .or(here("other text follows the resource", "remove everything after the last }"))
    }
}

/// Habits from other languages, locales and tools.
fn other_syntax(before: &str, rest: &str) -> Option<Hint> {
    let here = |message, help| Some((before.len(), message, help));
    let is_digit = |c: char| c.is_ascii_digit();
    if rest.starts_with("//") || rest.starts_with("/*") || rest.starts_with('#') {
        here("JSON does not allow comments", "remove the comment")
    } else if rest.starts_with(CURLY_QUOTES) {
        Some(curly_hint(before.len()))
    } else if rest.starts_with('\'') {
        here(
            "JSON does not allow single quotes",
            "use double quotes: \"; from Python, save with json.dump, not print",
        )
    } else if rest.starts_with("```") {
        here("a Markdown code fence is not JSON", "remove the ``` lines around the resource")
    } else if NOT_FINITE.iter().any(|word| rest.starts_with(word)) {
        here("JSON has no NaN or Infinity", "leave out an element whose value is not a number")
    } else if rest.starts_with("<<<<<<<") {
        here("the file holds a merge conflict", "resolve the conflict and remove its markers")
    } else if rest
        .starts_with(|c: char| !c.is_ascii() && (c.is_whitespace() || INVISIBLE.contains(&c)))
    {
        here("this invisible character is not JSON white space", "replace it with a plain space")
    } else if rest.starts_with(['−', '–']) {
        here("this dash is not a JSON minus sign", "write a plain hyphen: -")
    } else if rest.starts_with(is_digit) && before.strip_suffix(',')?.ends_with(is_digit) {
        Some((
            before.len() - 1,
            "a number has a decimal comma or a thousands separator",
            "write decimals with a point (0.95) and large numbers without separators (1200)",
        ))
    } else {
        None
    }
}

/// A curly quote that stands where a string should have closed, on the line of the error.
fn curly_quote(before: &str) -> Option<Hint> {
    let last_string = before.trim_end_matches('"').rfind('"')?;
    let text = before[last_string..].trim_end_matches(['"', ',', ':', ' ', '}', ']']);
    text.strip_suffix(CURLY_QUOTES).map(|inner| curly_hint(last_string + inner.len()))
}

fn curly_hint(offset: usize) -> Hint {
    (offset, "JSON does not allow curly quotes", "use straight double quotes: \"")
}

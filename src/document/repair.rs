//! Edits that make text well-formed, and cannot change what its author meant.

use super::{Fault, Span, json, xml};

/// What to write in place of a span.
type Edit = (Span, String);

impl Fault {
    /// The edits that mend this fault of `text`, in order; none if no safe ones exist.
    ///
    /// Parsing stops at the first slip, so they mend the like slips after it too.
    pub fn repair(&self, text: &str) -> Vec<Edit> {
        if xml::declaration::other_encoding(text).is_some_and(|note| note.span == self.span) {
            return vec![(self.span, "UTF-8".to_owned())];
        }
        let edits = json_slips(text);
        let is_at_fault = |(span, _): &Edit| (span.start..=span.end).contains(&self.span.start);
        if edits.first().is_some_and(is_at_fault) { edits } else { Vec::new() }
    }
}

/// Reads token by token, and stops where it can no longer be sure what is inside a string.
fn json_slips(text: &str) -> Vec<Edit> {
    let mut edits = Vec::new();
    // The last comma, while only white space has followed it, and it follows a value.
    let mut open_comma: Option<Span> = None;
    let mut is_after_value = false;
    let mut start = 0;
    while let Some(first) = text[start..].chars().next() {
        let Some(token) = token(&text[start..], first) else { break };
        let span = Span::new(start, start + token.len());
        start += token.len();
        if is_blank(first) {
            edits.extend((!first.is_ascii()).then(|| (span, " ".to_owned())));
            continue;
        }
        let comma = open_comma.take();
        match first {
            '}' | ']' => edits.extend(comma.map(|comma| (comma, String::new()))),
            ',' | ':' if is_after_value => open_comma = (first == ',').then_some(span),
            ',' | ':' => break,
            _ if is_after_value => break,
            '{' | '[' | '"' => {}
            _ => match as_json(token) {
                Some(value) if value == token => {}
                Some(value) => edits.push((span, value)),
                None => break,
            },
        }
        is_after_value = !matches!(first, '{' | '[' | ',' | ':');
    }
    edits.sort();
    edits
}

fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{FEFF}' | '\u{200B}')
}

fn is_punctuation(c: char) -> bool {
    matches!(c, '{' | '}' | '[' | ']' | ',' | ':')
}

fn token(text: &str, first: char) -> Option<&str> {
    let length = match first {
        '"' | '\'' => quoted_length(text, first)?,
        _ if is_blank(first) || is_punctuation(first) => first.len_utf8(),
        _ => text.find(|c| is_blank(c) || is_punctuation(c)).unwrap_or(text.len()),
    };
    Some(&text[..length])
}

fn quoted_length(text: &str, quote: char) -> Option<usize> {
    let mut characters = text.char_indices().skip(1);
    loop {
        match characters.next()? {
            (at, c) if c == quote => return Some(at + 1),
            (_, '\\') => drop(characters.next()),
            (_, '\n' | '\r') => return None,
            _ => {}
        }
    }
}

/// JSON's spelling of a value that has only one reading.
fn as_json(token: &str) -> Option<String> {
    match token {
        "true" | "True" | "TRUE" => Some("true".to_owned()),
        "false" | "False" | "FALSE" => Some("false".to_owned()),
        "null" | "None" | "NULL" => Some("null".to_owned()),
        _ => match token.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')) {
            Some(inner) => (!inner.contains(['"', '\\'])).then(|| format!("\"{inner}\"")),
            None => json::numbers::respelt(token),
        },
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use crate::document::{Document, Source};

    fn repaired(text: &str) -> String {
        let fault = match Document::parse(Arc::new(Source::new("", text))) {
            Ok(document) => document.notes().next().unwrap(),
            Err(fault) => fault,
        };
        let mut text = text.to_owned();
        for (span, replacement) in fault.repair(&text).into_iter().rev() {
            text.replace_range(span.range(), &replacement);
        }
        text
    }

    #[test]
    fn all_slips_are_mended_at_once() {
        for (text, expected) in [
            (
                r#"{"a": [1,], "b": "x,]", "c": {"d": 1 , } ,}"#,
                r#"{"a": [1], "b": "x,]", "c": {"d": 1  } }"#,
            ),
            ("[.720, -.5, 0·72, −1, +2.5]", "[0.720, -0.5, 0.72, -1, 2.5]"),
            ("[0·72]", "[0.72]"),
            ("{'a': True,\u{A0}'b': None}", r#"{"a": true, "b": null}"#),
            (
                r#"<?xml version="1.0" encoding="latin1"?><a/>"#,
                r#"<?xml version="1.0" encoding="UTF-8"?><a/>"#,
            ),
        ] {
            assert_eq!(repaired(text), expected);
        }
    }

    #[test]
    fn what_has_two_readings_is_left() {
        for text in
            ["[,]", "[1,,]", "[95%, 1,]", r#"{"a": 0,72}"#, "[007]", "[NaN]", "[+44]", "[1 2,]"]
        {
            assert_eq!(repaired(text), text);
        }
        assert_eq!(repaired(r#"[[1,], "a "True" b",]"#), r#"[[1], "a "True" b",]"#);
    }
}

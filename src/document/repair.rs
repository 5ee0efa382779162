//! Edits that make text well-formed, and cannot change what its author meant.

use serde::de::IgnoredAny;

use super::lexer::{self, Token, TokenKind};
use super::{Edit, Fault, Json, Span, apply, json, xml};

impl Fault {
    /// The edits that mend this fault of `text`, in order; none if no safe ones exist.
    ///
    /// Parsing stops at the first slip, so they mend the like slips after it too.
    pub fn edits(&self, text: &str) -> Vec<Edit> {
        if let Some(edit) = xml::declaration::repair(text, self.span) {
            return vec![edit];
        }
        let edits = json_repairs(text);
        let is_at_fault =
            |edit: &Edit| (edit.span.start..=edit.span.end).contains(&self.span.start);
        if edits.first().is_some_and(is_at_fault) { edits } else { Vec::new() }
    }
}

fn json_repairs(text: &str) -> Vec<Edit> {
    let mut edits = json_slips(text);
    let is_json = |mended: String| serde_json::from_str::<IgnoredAny>(&mended).is_ok();
    // Only a whole that parses proves that each quote was read rightly. Without that proof, what
    // looks like a value may be a part of someone's text, and no value is respelt.
    if !apply(text, &edits).is_some_and(is_json) {
        let first_value = edits.iter().position(|edit| !edit.text.trim().is_empty());
        edits.truncate(first_value.unwrap_or(edits.len()));
    }
    edits
}

/// Reads token by token, and stops where it can no longer be sure what is inside a string.
fn json_slips(text: &str) -> Vec<Edit> {
    let mut edits = Vec::new();
    let mut previous: Option<Token> = None;
    for token in lexer::tokens(text) {
        let follows_value = previous.is_some_and(|it| it.kind.ends_value());
        let is_separator = matches!(token.kind, TokenKind::Comma | TokenKind::Colon);
        let is_misplaced = token.kind.starts_value() && follows_value
            || is_separator && !follows_value
            || token.kind == TokenKind::OpenString;
        let gap_start = previous.map_or(0, |it| it.span.range().end);
        edits.extend(plain_spaces(text, gap_start, token.span.range().start));
        if is_misplaced {
            return sorted(edits);
        }
        let written = &text[token.span.range()];
        match (token.kind, previous) {
            (TokenKind::Close(_), Some(Token { kind: TokenKind::Comma, span })) => {
                edits.push(Edit::delete(span));
            }
            (TokenKind::Word, _) => match as_json(written) {
                Some(value) if value == written => {}
                Some(value) => edits.push(Edit::replace(token.span, value)),
                None => return sorted(edits),
            },
            _ => {}
        }
        previous = Some(token);
    }
    edits.extend(plain_spaces(text, previous.map_or(0, |it| it.span.range().end), text.len()));
    sorted(edits)
}

fn sorted(mut edits: Vec<Edit>) -> Vec<Edit> {
    edits.sort_by_key(|edit| edit.span);
    edits
}

/// Puts a space for each blank between two tokens that JSON does not know.
fn plain_spaces(text: &str, start: usize, end: usize) -> impl Iterator<Item = Edit> {
    let unknown = text[start..end].char_indices().filter(|(_, blank)| !blank.is_ascii());
    unknown.map(move |(at, _)| Edit::replace(Span::of_char(text, start + at), " "))
}

/// JSON's spelling of a value that has only one reading.
fn as_json(word: &str) -> Option<String> {
    match word {
        "true" | "True" | "TRUE" => Some("true".to_owned()),
        "false" | "False" | "FALSE" => Some("false".to_owned()),
        "null" | "None" | "NULL" => Some("null".to_owned()),
        _ => match word.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')) {
            // What a backslash means depends on the language that wrote it.
            Some(inner) if inner.contains(['"', '\\']) => None,
            Some(inner) => Some(Json::from(inner).to_string()),
            None => json::numbers::respelt(word),
        },
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use crate::document::{Document, Source, apply};

    fn repaired(text: &str) -> String {
        let fault = match Document::parse(Arc::new(Source::new("", text))) {
            Ok(document) => document.notes().next().unwrap(),
            Err(fault) => fault,
        };
        apply(text, &fault.edits(text)).unwrap()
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
            ("{'a': 'Crohn's disease'}", r#"{"a": "Crohn's disease"}"#),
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
        for text in [
            "[,]",
            "[1,,]",
            "[95%, 1,]",
            r#"{"a": 0,72}"#,
            "[007]",
            "[NaN]",
            "[+44]",
            "[1 2,]",
            r#"<?xml version="1.0" encoding="UTF-16"?><a/>"#,
            r#"<?xml version="1.0" encoding="latin1"?><a b="é"/>"#,
            "{'a': 'the nurses' notes'}",
            "{'a': 'the nurses', and ours'}",
            r#"{"a": "he said ", True, "no"}"#,
        ] {
            assert_eq!(repaired(text), text);
        }
        assert_eq!(repaired(r#"[[1,], "a "True" b",]"#), r#"[[1], "a "True" b",]"#);
    }
}

//! Splits any text into the tokens of JSON, however broken or unfinished it is.
//!
//! The parser stops at the first fault. Hints, repairs and the editor must read on past it.

use super::Span;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Container {
    Object,
    Array,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TokenKind {
    Open(Container),
    Close(Container),
    Colon,
    Comma,
    String,
    /// A string that its line ends without a closing quote.
    OpenString,
    /// Anything else: a number, a literal, text in single quotes, or text in none.
    Word,
}

#[derive(Debug, Clone, Copy)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

impl TokenKind {
    pub fn is_scalar(self) -> bool {
        matches!(self, Self::String | Self::OpenString | Self::Word)
    }

    pub fn starts_value(self) -> bool {
        self.is_scalar() || matches!(self, Self::Open(_))
    }

    pub fn ends_value(self) -> bool {
        self.is_scalar() || matches!(self, Self::Close(_))
    }
}

pub fn tokens(text: &str) -> impl Iterator<Item = Token> {
    std::iter::successors(token_at(text, 0), |last| token_at(text, last.span.range().end))
}

/// The first token from `offset` on, which must not be within one.
pub fn token_at(text: &str, offset: usize) -> Option<Token> {
    let start = text.len() - text[offset..].trim_start_matches(is_blank).len();
    let (kind, end) = match text.as_bytes().get(start)? {
        b'{' => (TokenKind::Open(Container::Object), start + 1),
        b'[' => (TokenKind::Open(Container::Array), start + 1),
        b'}' => (TokenKind::Close(Container::Object), start + 1),
        b']' => (TokenKind::Close(Container::Array), start + 1),
        b':' => (TokenKind::Colon, start + 1),
        b',' => (TokenKind::Comma, start + 1),
        b'"' => match quote_end(text, start, b'"') {
            Ok(end) => (TokenKind::String, end),
            Err(line_end) => (TokenKind::OpenString, line_end),
        },
        b'\'' => (TokenKind::Word, quote_end(text, start, b'\'').unwrap_or_else(|end| end)),
        _ => (TokenKind::Word, word_end(text, start)),
    };
    Some(Token { kind, span: Span::new(start, end) })
}

/// Where text without quotes ends, if it goes on at `offset`.
pub fn word_end(text: &str, offset: usize) -> usize {
    let length = text[offset..].find(|c| is_blank(c) || "{}[]:,\"".contains(c));
    length.map_or(text.len(), |length| offset + length)
}

/// White space, and the invisible characters that come along when text is pasted.
pub(super) fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{FEFF}' | '\u{200B}')
}

/// The offset after the quote that closes the one at `start`, or else the end of the line.
fn quote_end(text: &str, start: usize, quote: u8) -> Result<usize, usize> {
    let mut at = start + 1;
    loop {
        match text.as_bytes()[at..] {
            [] | [b'\n' | b'\r', ..] => return Err(at),
            [b'\\', next, ..] if next == quote || next == b'\\' => at += 2,
            [byte, ..] if byte == quote && !is_apostrophe(text, at) => return Ok(at + 1),
            _ => at += 1,
        }
    }
}

/// Whether there is a single quote within a word here, as in "Crohn's".
fn is_apostrophe(text: &str, at: usize) -> bool {
    let after = text[at..].strip_prefix('\'');
    after.is_some_and(|after| after.starts_with(char::is_alphabetic))
        && text[..at].ends_with(char::is_alphanumeric)
}

#[cfg(test)]
mod tests {
    use super::tokens;

    #[test]
    fn broken_text_is_read_to_its_end() {
        let text = "{'Crohn's, a': [.5\u{A0}x, \"b\\\"\"], \"open\n}";
        let read: Vec<&str> = tokens(text).map(|token| &text[token.span.range()]).collect();
        assert_eq!(read.join("|"), r#"{|'Crohn's, a'|:|[|.5|x|,|"b\""|]|,|"open|}"#);
    }
}

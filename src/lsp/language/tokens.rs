//! Splits any text into the tokens of JSON, guessing where a string that is still open ends.

use crate::document::Span;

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
    /// A string without its closing quote.
    OpenString,
    /// A number, a literal, or anything else without quotes. It is empty at a cursor between tokens.
    Word,
}

#[derive(Debug, Clone, Copy)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
    pub has_cursor: bool,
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

/// If there is a cursor, exactly one token has it.
pub fn tokens(text: &str, mut cursor: Option<usize>) -> Vec<Token> {
    let mut tokens = Vec::new();
    let mut end = 0;
    loop {
        let start = text.len() - text[end..].trim_start().len();
        let next = token_at(text, start, cursor);
        let has_cursor = next.zip(cursor).is_some_and(|((kind, end), cursor)| match kind {
            TokenKind::String => start < cursor && cursor < end,
            TokenKind::OpenString => start < cursor && cursor <= end,
            TokenKind::Word => start <= cursor && cursor <= end,
            _ => false,
        });
        if let Some(at) = cursor.take_if(|at| has_cursor || *at <= start).filter(|_| !has_cursor) {
            tokens.push(Token { kind: TokenKind::Word, span: Span::new(at, at), has_cursor: true });
        }
        let Some((kind, next_end)) = next else { return tokens };
        end = next_end;
        tokens.push(Token { kind, span: Span::new(start, end), has_cursor });
    }
}

/// The kind and the end of the token that starts here.
fn token_at(text: &str, start: usize, cursor: Option<usize>) -> Option<(TokenKind, usize)> {
    let kind = match text.as_bytes().get(start)? {
        b'{' => TokenKind::Open(Container::Object),
        b'[' => TokenKind::Open(Container::Array),
        b'}' => TokenKind::Close(Container::Object),
        b']' => TokenKind::Close(Container::Array),
        b':' => TokenKind::Colon,
        b',' => TokenKind::Comma,
        b'"' => return Some(string_at(text, start, cursor)),
        _ => return Some((TokenKind::Word, word_end(text, start))),
    };
    Some((kind, start + 1))
}

fn word_end(text: &str, start: usize) -> usize {
    let length = text[start..].find(|c: char| c.is_whitespace() || "{}[]:,\"".contains(c));
    length.map_or(text.len(), |length| start + length)
}

fn string_at(text: &str, start: usize, cursor: Option<usize>) -> (TokenKind, usize) {
    let stop = quote_or_line_end(text.as_bytes(), start + 1);
    let after_quote = text[stop..].strip_prefix('"');
    // In `"sta, "title": 1` the second quote opens the next string, which a word after it shows.
    let is_closed = after_quote.is_some_and(|rest| !rest.starts_with(char::is_alphabetic));
    match cursor.filter(|&cursor| start < cursor && cursor <= stop) {
        Some(cursor) if !is_closed => (TokenKind::OpenString, word_end(text, cursor)),
        _ if after_quote.is_some() => (TokenKind::String, stop + 1),
        _ => (TokenKind::OpenString, stop),
    }
}

fn quote_or_line_end(bytes: &[u8], mut at: usize) -> usize {
    loop {
        match bytes[at..] {
            [] | [b'"' | b'\n' | b'\r', ..] => return at,
            [b'\\', b'"' | b'\\', ..] => at += 2,
            _ => at += 1,
        }
    }
}

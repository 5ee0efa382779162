//! Where the cursor is in JSON.

use std::ops::Range;

use crate::document::Span;
use crate::document::lexer::{self, TokenKind};

#[derive(Debug, Clone, Copy)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
    pub has_cursor: bool,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Cursor {
    /// Where the innermost object starts in the mended text.
    pub object: u32,
    pub expects: Expects,
    /// What has been typed so far, with its quotes.
    pub typed: Span,
    /// Where the item before this one lacks its comma.
    pub missing_comma: Option<u32>,
    /// Whether another item follows without a comma.
    pub needs_comma: bool,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Expects {
    /// A key and its value.
    Member,
    /// The key of a value that is there, and what that key is now.
    Key(String),
    Value {
        key: String,
        is_item: bool,
    },
}

impl Cursor {
    /// `None` right after a value, as when a closing quote has just been typed.
    pub fn new(object: u32, expects: Expects, tokens: &[Token], index: usize) -> Option<Self> {
        let typed = tokens.get(index)?.span;
        let previous_value = tokens[..index].last().filter(|it| it.kind.ends_value());
        let missing_comma = previous_value.map(|it| it.span.end);
        let next = tokens.get(index + 1).map(|it| it.kind);
        let needs_comma = next.is_some_and(TokenKind::starts_value);
        let cursor = Self { object, expects, typed, missing_comma, needs_comma };
        if missing_comma == Some(typed.start) { None } else { Some(cursor) }
    }
}

/// The tokens of a text. If there is a cursor, exactly one of them has it: between two tokens, an
/// empty word.
pub fn tokens(text: &str, mut cursor: Option<usize>) -> Vec<Token> {
    let mut tokens = Vec::new();
    let mut end = 0;
    loop {
        let next = lexer::token_at(text, end);
        let token = match (next, cursor) {
            (Some(next), Some(at)) if holds(next, at) => being_typed(text, next, at),
            (_, Some(at)) if next.is_none_or(|next| at <= next.span.range().start) => {
                Token { kind: TokenKind::Word, span: Span::new(at, at), has_cursor: true }
            }
            (Some(lexer::Token { kind, span }), _) => Token { kind, span, has_cursor: false },
            (None, _) => return tokens,
        };
        if token.has_cursor {
            cursor = None;
        }
        end = token.span.range().end;
        tokens.push(token);
    }
}

fn holds(token: lexer::Token, cursor: usize) -> bool {
    let Range { start, end } = token.span.range();
    match token.kind {
        TokenKind::String => start < cursor && cursor < end,
        TokenKind::OpenString => start < cursor && cursor <= end,
        TokenKind::Word => start <= cursor && cursor <= end,
        _ => false,
    }
}

/// A string that has no closing quote yet ends with the word at the cursor.
fn being_typed(text: &str, lexer::Token { kind, span }: lexer::Token, cursor: usize) -> Token {
    let Range { start, end } = span.range();
    // In `"sta, "title": 1` the second quote opens the next string, as the word after it shows.
    let ends_at_next_string =
        kind == TokenKind::String && text[end..].starts_with(char::is_alphabetic);
    if kind == TokenKind::OpenString || ends_at_next_string {
        let span = Span::new(start, lexer::word_end(text, cursor));
        return Token { kind: TokenKind::OpenString, span, has_cursor: true };
    }
    Token { kind, span, has_cursor: true }
}

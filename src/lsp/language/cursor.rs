//! Where the cursor is in JSON.

use super::tokens::{Token, TokenKind};
use crate::document::Span;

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
        (missing_comma != Some(typed.start)).then_some(cursor)
    }
}

//! What is known of a call once it is compiled.

use std::sync::{Arc, OnceLock};

use crate::document::Span;
use crate::matcher::{MatchError, Matcher};

/// How much of a call's text counts as one step of work each time that an argument is evaluated.
const BYTES_PER_STEP: usize = 64;

#[derive(Debug, Clone)]
pub struct Site {
    /// The function's.
    pub name: &'static str,
    pub argument_count: usize,
    /// The extra work of evaluating long arguments once.
    pub weight: usize,
    /// The regular expression of a literal argument, compiled on first use. Clones share it.
    pub matcher: Arc<OnceLock<Result<Matcher, MatchError>>>,
    pub detail: Detail,
    /// A bit for each of the first arguments that is not a literal.
    computed: u8,
}

/// What a call spells out beside its arguments.
#[derive(Debug, Clone)]
pub enum Detail {
    None,
    /// One for each key of `sort()`.
    Directions(Vec<Direction>),
    /// The type to make and, in an instance selector, the element that each argument is for.
    Makes {
        type_name: String,
        elements: Vec<String>,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Ascending,
    Descending,
    /// A leading minus turns the values round, and leaves items without one first.
    Negated,
}

impl Site {
    pub fn new(
        name: &'static str,
        span: Span,
        are_literals: impl ExactSizeIterator<Item = bool>,
        detail: Detail,
    ) -> Self {
        Self {
            name,
            argument_count: are_literals.len(),
            weight: span.range().len() / BYTES_PER_STEP,
            matcher: Arc::default(),
            detail,
            computed: (0..u8::BITS).zip(are_literals).map(|(at, it)| u8::from(!it) << at).sum(),
        }
    }

    /// Whether one of the first eight arguments is a literal, or left out.
    pub fn is_fixed(&self, argument: usize) -> bool {
        self.computed >> argument & 1 == 0
    }

    pub fn made_type(&self) -> Option<&str> {
        match &self.detail {
            Detail::Makes { type_name, .. } => Some(type_name),
            _ => None,
        }
    }
}

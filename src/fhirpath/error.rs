//! What can go wrong with an expression.

use crate::document::Span;
use crate::matcher::MatchError;

pub type Result<T> = std::result::Result<T, Error>;

/// Boxed, since the evaluator returns a `Result` at every step and almost never fails.
#[derive(Debug, Clone)]
pub struct Error(Box<Details>);

#[derive(Debug, Clone)]
pub struct Details {
    pub kind: ErrorKind,
    pub message: String,
    pub help: Option<String>,
    /// The place in the expression.
    pub span: Option<Span>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ErrorKind {
    Syntax,
    /// Wrong whatever the data, such as a misspelt function or variable.
    Semantic,
    /// Wrong for this data, such as several items where one is needed.
    Evaluation,
    /// The data holds a primitive that cannot be read.
    BadData,
    Limit,
    /// It may well be right, but uses something that this engine lacks.
    Unsupported,
}

impl Error {
    pub(super) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details { kind, message: message.into(), help: None, span: None }))
    }

    pub(super) fn evaluation(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Evaluation, message)
    }

    pub(super) fn semantic(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Semantic, message)
    }

    pub(super) fn unsupported(what: impl std::fmt::Display) -> Self {
        Self::new(ErrorKind::Unsupported, format!("{what} is not supported"))
    }

    /// Places the error, unless a part further in already has.
    pub(super) fn at(mut self, span: Span) -> Self {
        self.0.span.get_or_insert(span);
        self
    }

    pub(super) fn with_help(mut self, help: impl Into<Option<String>>) -> Self {
        self.0.help = help.into();
        self
    }
}

impl std::ops::Deref for Error {
    type Target = Details;

    fn deref(&self) -> &Details {
        &self.0
    }
}

impl From<MatchError> for Error {
    fn from(error: MatchError) -> Self {
        let kind = match error {
            MatchError::Invalid(_) => ErrorKind::Semantic,
            MatchError::Unsupported(_) => ErrorKind::Unsupported,
            MatchError::TooCostly => ErrorKind::Limit,
        };
        Self::new(kind, error.to_string())
    }
}

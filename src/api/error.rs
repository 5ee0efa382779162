//! The library's one error type.

use std::ops::Range;

use crate::fhirpath;

/// Why a validator could not be built, or an expression parsed or evaluated.
///
/// What is wrong with a resource is no `Error`, but an [`Issue`](crate::Issue).
#[derive(Debug, Clone, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    message: String,
    help: Option<String>,
    span: Option<Range<usize>>,
}

#[expect(clippy::needless_pass_by_value, reason = "the constructors are given to `map_err`")]
impl Error {
    pub(super) fn new(message: impl ToString) -> Self {
        Self { message: message.to_string(), help: None, span: None }
    }

    pub(super) fn in_expression(error: fhirpath::Error) -> Self {
        Self {
            message: error.message.clone(),
            help: error.help.clone(),
            span: error.span.map(|span| span.range()),
        }
    }

    /// What to write instead, if that can be told.
    pub fn help(&self) -> Option<&str> {
        self.help.as_deref()
    }

    /// The bytes of the expression that are at fault, if the fault is in one.
    pub fn span(&self) -> Option<Range<usize>> {
        self.span.clone()
    }
}

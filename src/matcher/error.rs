//! Why a regular expression gives no answer.

pub const MAX_BACKTRACKS: usize = 1_000_000;

#[derive(Debug, Clone, thiserror::Error)]
pub enum MatchError {
    #[error("the regular expression is not valid: {0}")]
    Invalid(String),
    #[error("the regular expression uses what is not supported: {0}")]
    Unsupported(String),
    #[error("the regular expression backtracks more than {MAX_BACKTRACKS} times")]
    TooCostly,
}

pub type Result<T> = std::result::Result<T, MatchError>;

//! Why something could not be had from a server.

/// Its message holds no password or token.
#[derive(Debug, Clone, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    pub(super) kind: Kind,
    message: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// No connection, or no answer in time. Asking again would only repeat the wait.
    Unreachable,
    /// The connection broke part way, which the next one may not.
    Interrupted,
    /// The server answered with this status.
    Status(u16),
    Other,
}

impl Error {
    pub(super) fn new(kind: Kind, message: impl ToString) -> Self {
        Self { kind, message: message.to_string() }
    }

    pub(super) fn other(message: impl ToString) -> Self {
        Self::new(Kind::Other, message)
    }
}

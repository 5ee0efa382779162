//! All the code that connects to another machine: the package registry and the terminology server.

mod http;
pub mod packages;
mod terminology;

pub use terminology::{NamedBy, TerminologyServer};

/// Why something could not be had from a server. Its message holds no password or token.
#[derive(Debug, Clone, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum ErrorKind {
    /// No connection, or no answer in time. Asking again would only repeat the wait.
    Unreachable,
    /// The connection broke part way, which the next one may not.
    Interrupted,
    /// The server answered with this status.
    Status(u16),
    Other,
}

impl Error {
    fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into() }
    }

    fn other(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Other, message)
    }
}

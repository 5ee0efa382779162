//! Validation over HTTP. It holds no rule of its own, and keeps nothing of a request.
//!
//! `connections` accepts and limits clients, and `routes` reads a request. `operation` answers FHIR's
//! `$validate`, and `java` the endpoint of HL7's Java validator. Both ask the `validator`.

mod capabilities;
mod connections;
mod java;
mod operation;
mod parameters;
mod reply;
mod routes;
mod validator;

use std::time::Duration;

pub use connections::serve;
pub use validator::Validator;

/// What clients can make the server hold or do.
#[derive(Debug, Clone, Copy)]
pub struct Limits {
    pub body_bytes: usize,
    /// Further clients wait until one of these has closed.
    pub connections: usize,
    /// The requests that are being received, wait for a thread, or are being validated.
    pub requests: usize,
    /// The threads that validate.
    pub threads: usize,
    /// How long a client may take to send a body, and how long it may leave a connection idle.
    pub timeout: Duration,
}

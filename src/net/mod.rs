//! All the code that opens a socket: the package registry and the terminology server.

mod error;
mod http;
pub mod packages;
mod terminology;

pub use error::Error;
pub use terminology::{NamedBy, TerminologyServer};

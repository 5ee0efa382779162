//! The public face of the library. It is small, since it has to last.

mod error;
mod expression;
mod validator;

pub use error::Error;
pub use expression::{Expression, Item};
pub use validator::{Builder, Validator};

/// Gives the work enough stack for input at the limits, on whatever thread it is called.
fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(1536 << 10, 8 << 20, work)
}

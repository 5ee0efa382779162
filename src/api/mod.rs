//! The public face of the library. It is small, since it has to last.

mod builder;
mod error;
mod expression;
mod file;
mod findings;
mod fixing;
mod profiles;
mod review;
mod scope;
mod validator;

pub use builder::Builder;
pub use error::Error;
pub use expression::{Expression, Item};
pub use file::File;
pub use findings::Fix;
pub use fixing::Fixed;
pub use profiles::{Profile, Release};
pub use review::Review;
pub use validator::Validator;

/// Gives the work enough stack for input at the limits, on whatever thread it is called.
fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(1536 << 10, 8 << 20, work)
}

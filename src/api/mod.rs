//! The public face of the library. It is small, since it has to last.

mod builder;
mod error;
mod expression;
mod file;
mod findings;
mod profiles;
mod review;
mod validator;

pub use builder::Builder;
pub use error::Error;
pub use expression::{Expression, Item};
pub use file::File;
pub use findings::Fix;
pub use profiles::{Profile, Release};
pub use review::Review;
pub use validator::{Fixed, Validator};

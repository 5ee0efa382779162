//! The public face of the library. It is small, since it has to last.

mod builder;
mod conversion;
mod editing;
mod error;
mod expression;
mod file;
mod findings;
mod profiles;
mod review;
mod tables;
mod validator;

pub use builder::Builder;
pub use conversion::{ConversionStatus, Converted, Target};
pub use editing::{Completion, Description, Fact};
pub use error::Error;
pub use expression::{Expression, Item};
pub use file::File;
pub use findings::Fix;
pub use profiles::{Profile, Release};
pub use review::Review;
pub use tables::Imported;
pub use validator::{Fixed, Validator};

pub use crate::table::TableOptions;

//! FHIRPath. Text is parsed into a [syntax] tree, which is [compiled](compile) against the table
//! of [functions], and [evaluated](evaluate) to a collection of [values](value).
//!
//! Two traits let a lower layer call a higher one: a function has its arguments evaluated by its
//! `Caller`, and asks the [`Host`] what only a validator knows.

mod cache;
mod compile;
mod error;
mod evaluate;
mod functions;
mod host;
mod operator;
mod syntax;
mod value;
mod variables;

pub use cache::Cache;
pub use compile::{Outlines, Program, Route};
pub use error::{Error, ErrorKind};
pub use evaluate::Evaluator;
pub use host::{Doubt, Host};
pub use value::compare::order;
pub use value::{Collection, Number, Precision, Quantity, Temporal, TemporalKind, Value};
pub use variables::{Scope, Variable};

//! The values that expressions give, and what can be done with them. Nothing here knows an
//! expression.

pub mod arithmetic;
mod budget;
mod builder;
mod collection;
pub mod compare;
mod display;
mod element;
pub mod equivalence;
mod item;
mod number;
mod quantity;
mod set;
mod temporal;
mod time_unit;
mod types;

pub use budget::Budget;
pub use builder::Builder;
pub use collection::Collection;
pub use item::{Text, TypeNamespace, Value, system_name};
pub use number::Number;
pub use quantity::Quantity;
pub use set::ValueSet;
pub use temporal::{Precision, Temporal, TemporalKind};
pub use time_unit::TimeUnit;
pub use types::{TypeName, TypeOperator};

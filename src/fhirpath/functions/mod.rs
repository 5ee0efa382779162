//! The functions, by family. None sees the tree of an expression, or the evaluator.

mod aggregates;
mod call;
mod conversion;
mod definition;
mod encoding;
mod existence;
mod factory;
mod fhir;
mod math;
mod ordering;
mod patterns;
mod precision;
mod projection;
mod signature;
mod site;
mod strings;
mod subsetting;
mod table;
mod terminology;
mod time;

pub use call::{Call, Caller, Environment};
pub use existence::EXISTS;
pub use factory::SELECTOR;
pub use signature::{Function, Parameter, Returns};
pub use site::{Detail, Direction, Site};
pub use table::{find, find_in_factory};

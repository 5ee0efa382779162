//! Compiled expression to value.

mod blame;
mod evaluator;
mod navigate;
mod operators;

pub use evaluator::Evaluator;

//! Syntax tree to compiled expression: names get their meanings, and the optimiser may rewrite it.

mod hoist;
mod lower;
mod optimise;
mod outline;
mod probe;
mod probing;
mod program;
mod tree;
mod type_check;

pub use outline::Outlines;
pub use probe::Route;
pub use program::Program;
pub use tree::{Expr, ExprKind, Invocation, Step, StepKind};

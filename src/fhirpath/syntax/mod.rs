//! Text to syntax tree. Nothing here knows what a name means.

mod grammar;
mod limits;
mod literal;
mod parse;
mod tree;

pub use limits::STACK_BYTES;
pub use literal::{hexadecimal, unescape};
pub use parse::parse;
pub use tree::{Argument, Expr, ExprKind, Literal, Step, StepKind, Word};

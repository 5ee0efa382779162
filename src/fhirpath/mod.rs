//! FHIRPath: pest, then a syntax tree, then a compiled expression, then the evaluator.

mod arithmetic;
mod ast;
mod blame;
mod collection;
mod compare;
mod error;
mod evaluate;
mod functions;
mod host;
mod number;
mod operators;
mod optimise;
mod parse;
mod probe;
mod quantity;
mod set;
mod temporal;
mod type_check;
mod value;
mod variables;
mod work;

pub use collection::Collection;
pub use compare::order;
pub use error::{Error, ErrorKind};
pub use evaluate::{Cache, Evaluator, Scope, Variable};
pub use host::{Doubt, Host};
pub use number::Number;
pub use probe::Route;
pub use quantity::Quantity;
pub use temporal::{Precision, Temporal, TemporalKind};
pub use value::Value;

use self::ast::{Expr, ExprKind};
use crate::definitions::{Release, Shape};
use crate::element::Node;

/// A parsed expression.
#[derive(Debug, Clone)]
pub struct Program {
    root: Expr,
}

impl Program {
    pub fn parse(text: &str) -> Result<Self, Error> {
        parse::parse(text).map(|root| Self { root })
    }

    /// Parses, makes sure that the release has each type named, and optimises.
    pub fn compile(text: &str, release: &Release) -> Result<Self, Error> {
        let program = Self::parse(text)?;
        program.check_type_names(release)?;
        Ok(program.optimise())
    }

    /// Rewrites the expression to do less work for the same result.
    pub fn optimise(self) -> Self {
        Self { root: optimise::optimise(self.root) }
    }

    /// Whether a look at `node` shows that the expression is true of it, with no evaluator.
    #[inline]
    pub fn plainly_holds(&self, node: Node) -> bool {
        let ExprKind::Probed(probe, _) = &self.root.kind else { return false };
        matches!(probe.truth(node), Ok(Some(true)))
    }

    /// The expression as a route, if it only names children.
    pub fn route(&self) -> Option<Route> {
        Route::of(&self.root)
    }

    pub fn check_type_names(&self, release: &Release) -> Result<(), Error> {
        type_check::check_type_names(&self.root, release)
    }

    /// Rejects what cannot be right for any element of the type `context`.
    pub fn check_types(&self, release: &Release, context: Option<&Shape>) -> Result<(), Error> {
        self.check_type_names(release)?;
        type_check::check(&self.root, release, context)
    }
}

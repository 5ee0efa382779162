//! A compiled expression, from its text to the checks on it.

use super::outline::Outlines;
use super::probe::Route;
use super::tree::{Expr, ExprKind};
use super::{lower, optimise, probing, type_check};
use crate::definitions::{Release, Shape};
use crate::element::Node;
use crate::fhirpath::error::Result;
use crate::fhirpath::syntax::{self, STACK_BYTES};

#[derive(Debug, Clone)]
pub struct Program {
    pub(in crate::fhirpath) root: Expr,
}

impl Program {
    /// Compiles the expression as it is written.
    pub fn parse(text: &str) -> Result<Self> {
        with_room(|| lower::expression(syntax::parse(text)?).map(|root| Self { root }))
    }

    /// Parses, makes sure that the release has each type named, and optimises.
    pub fn compile(text: &str, release: &Release) -> Result<Self> {
        let program = Self::parse(text)?;
        program.check_type_names(release)?;
        Ok(program.optimise())
    }

    /// Rewrites the expression to do less work for the same result.
    pub fn optimise(self) -> Self {
        with_room(|| Self { root: optimise::optimise(self.root) })
    }

    /// Whether a look at `node` shows that the expression is true of it, with no evaluator.
    #[inline]
    pub fn plainly_holds(&self, node: Node) -> bool {
        let ExprKind::Probed(probe, _) = &self.root.kind else { return false };
        matches!(probe.truth(node), Ok(Some(true)))
    }

    /// Outlines of the well-formed elements of `shape` that the expression is sure to be true of.
    pub fn satisfying_outlines(&self, shape: &Shape) -> Outlines {
        match &self.root.kind {
            ExprKind::Probed(probe, _) => Outlines::satisfying(probe, shape),
            _ => Outlines::default(),
        }
    }

    /// The expression as a route, if it only names children.
    pub fn route(&self) -> Option<Route> {
        probing::route(&self.root)
    }

    pub fn check_type_names(&self, release: &Release) -> Result<()> {
        type_check::check_type_names(&self.root, release)
    }

    /// Rejects what cannot be right for any element of the type `context`.
    pub fn check_types(&self, release: &Release, context: Option<&Shape>) -> Result<()> {
        self.check_type_names(release)?;
        with_room(|| type_check::check(&self.root, release, context))
    }
}

/// The limits on the text bound each recursion over it; this gives them room on any thread.
fn with_room<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(STACK_BYTES, 2 * STACK_BYTES, work)
}

//! Rewrites an expression to do less work for the same result.
//!
//! - What depends only on `%context`, `%resource` or `%rootResource` is computed once.
//! - `in` a list of strings becomes one look-up.
//! - `where(c).exists()` stops at the first match.
//! - A test of which children an element has gets a probe.

use rustc_hash::FxHashSet;

use super::tree::{Expr, ExprKind, Step, StepKind};
use super::{hoist, probing};
use crate::fhirpath::functions;
use crate::fhirpath::operator::Operator;

pub fn optimise(mut root: Expr) -> Expr {
    simplify(&mut root);
    hoist::hoist(&mut root, false);
    add_probes(&mut root, true);
    root
}

fn simplify(expr: &mut Expr) {
    expr.for_each_part(|part, _| simplify(part));
    match &mut expr.kind {
        ExprKind::Path(_, steps) => fuse_exists(steps),
        ExprKind::Binary(operator @ (Operator::In | Operator::Contains), operands) => {
            let [needle, list] = if *operator == Operator::In { [0, 1] } else { [1, 0] };
            let mut strings = FxHashSet::default();
            if gather_strings(&operands[list], &mut strings) {
                expr.kind = ExprKind::OneOf(Box::new(operands[needle].take()), strings);
            }
        }
        _ => {}
    }
}

fn fuse_exists(steps: &mut Vec<Step>) {
    steps.dedup_by(|next, step| match &mut step.kind {
        StepKind::Call(filter)
            if filter.function.name == "where"
                && next.function_name() == Some("exists")
                && next.arguments().is_empty() =>
        {
            filter.function = &functions::EXISTS;
            true
        }
        _ => false,
    });
}

/// Whether the expression is a union of string literals.
fn gather_strings(expr: &Expr, strings: &mut FxHashSet<String>) -> bool {
    match (&expr.kind, expr.as_string_literal()) {
        (ExprKind::Binary(Operator::Union, operands), _) => {
            operands.iter().all(|operand| gather_strings(operand, strings))
        }
        (_, Some(text)) => {
            strings.insert(text.to_owned());
            true
        }
        _ => false,
    }
}

/// Only a whole expression or argument gets one, so that no part is probed twice.
fn add_probes(expr: &mut Expr, is_whole: bool) {
    let probe = is_whole.then(|| probing::probe(expr)).flatten();
    match &mut expr.kind {
        ExprKind::Kept(.., inner) => add_probes(inner, false),
        _ => expr.for_each_part(add_probes),
    }
    if let Some(probe) = probe {
        expr.kind = ExprKind::Probed(Box::new(probe), Box::new(expr.take()));
    }
}

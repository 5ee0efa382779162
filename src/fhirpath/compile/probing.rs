//! Recognises the tests that a probe can answer.

use super::probe::{Count, Hop, Probe, Route};
use super::tree::{Expr, ExprKind, Step, StepKind};
use crate::fhirpath::operator::Operator;
use crate::fhirpath::syntax::Literal;
use crate::fhirpath::value::TypeOperator;

/// `None` if it could never answer.
pub fn probe(expr: &Expr) -> Option<Probe> {
    match &expr.kind {
        ExprKind::Path(start, steps) => {
            let is_not = |step: &&Step| step.function_name() == Some("not");
            let negations = steps.iter().rev().take_while(is_not).count();
            let test = of_path(start.as_deref(), &steps[..steps.len() - negations])?;
            Some(if negations % 2 == 1 { test.negated() } else { test })
        }
        ExprKind::Binary(operator, operands) => of_operation(*operator, operands),
        _ => None,
    }
}

fn of_path(start: Option<&Expr>, steps: &[Step]) -> Option<Probe> {
    let Some((last, before)) = steps.split_last() else { return probe(start?) };
    let route = || route_of(start, before);
    if let StepKind::Type(TypeOperator::Is, name) = &last.kind {
        return Some(Probe::Is(route()?, name.clone()));
    }
    Some(match (last.function_name()?, last.arguments()) {
        ("exists", []) => Probe::Exists(route()?),
        ("empty", []) => Probe::Exists(route()?).negated(),
        ("hasValue", []) => Probe::HasValue(route()?),
        ("startsWith", [prefix]) => {
            Probe::StartsWith(route()?, prefix.as_string_literal()?.to_owned())
        }
        _ => return None,
    })
}

fn of_operation(operator: Operator, [left, right]: &[Expr; 2]) -> Option<Probe> {
    if operator.is_logical() {
        let operands = [probe(left)?, probe(right).unwrap_or(Probe::Opaque)];
        return Some(Probe::Logic(operator, Box::new(operands)));
    }
    if operator.is_ordering() {
        return Some(Probe::Counts(operator, count(left)?, count(right)?));
    }
    let equal = || match right.as_string_literal() {
        Some(text) => Some(Probe::Equals(route(left)?, text.to_owned())),
        None => {
            Some(Probe::Logic(Operator::Xor, Box::new([probe(left)?, probe(right)?])).negated())
        }
    };
    match operator {
        Operator::Equal => equal(),
        Operator::NotEqual => equal().map(Probe::negated),
        _ => None,
    }
}

pub fn route(expr: &Expr) -> Option<Route> {
    route_of(Some(expr), &[])
}

fn route_of(start: Option<&Expr>, steps: &[Step]) -> Option<Route> {
    let first = match start.map(|start| &start.kind) {
        None | Some(ExprKind::This) => Box::default(),
        Some(ExprKind::Path(start, steps)) => route_of(start.as_deref(), steps)?.0,
        _ => return None,
    };
    let hop = |step: &Step| match &step.kind {
        StepKind::Member(name) => Some(Hop::Member(name.clone())),
        _ => (step.function_name() == Some("children")).then_some(Hop::Children),
    };
    first.into_iter().map(Some).chain(steps.iter().map(hop)).collect::<Option<_>>().map(Route)
}

fn count(expr: &Expr) -> Option<Count> {
    match &expr.kind {
        ExprKind::Literal(Literal::Integer(number)) => {
            (*number).try_into().ok().map(Count::Literal)
        }
        ExprKind::Path(start, steps) => {
            let (last, before) = steps.split_last()?;
            let route = route_of(start.as_deref(), before)?;
            (last.function_name() == Some("count")).then_some(Count::Of(route))
        }
        _ => None,
    }
}

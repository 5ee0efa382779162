//! Rewrites an expression to do less work for the same result.
//!
//! - What depends only on `%context`, `%resource` or `%rootResource` is computed once.
//! - `in` a list of strings becomes one look-up.
//! - `where(c).exists()` stops at the first match.
//! - A test of which children an element has gets a [`Probe`].

use std::mem;

use rustc_hash::FxHashSet;

use super::ast::{Anchor, Expr, ExprKind, Operator, Step, StepKind};
use super::functions::{self, Parameter};
use super::probe::Probe;

/// What a result depends on, the most lasting first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Need {
    Nothing,
    Anchor(Anchor),
    /// `$this`, which a function sets anew for its argument.
    Item,
    /// Anything else that changes during an evaluation.
    Scope,
}

pub fn optimise(mut root: Expr) -> Expr {
    simplify(&mut root);
    hoist(&mut root, false);
    add_probes(&mut root, true);
    root
}

fn for_each_part(expr: &mut Expr, mut visit: impl FnMut(&mut Expr, bool)) {
    match &mut expr.kind {
        ExprKind::Path(start, steps) => {
            start.iter_mut().for_each(|start| visit(start, false));
            for step in steps {
                let is_looped: Vec<bool> =
                    (0..step.arguments().len()).map(|at| sets_this(step, at)).collect();
                step.arguments_mut()
                    .iter_mut()
                    .zip(is_looped)
                    .for_each(|(argument, is_looped)| visit(argument, is_looped));
            }
        }
        ExprKind::Negate(inner) | ExprKind::OneOf(inner, _) => visit(inner, false),
        ExprKind::Binary(_, operands) => {
            operands.iter_mut().for_each(|operand| visit(operand, false))
        }
        _ => {}
    }
}

/// Whether the step evaluates this argument with a `$this` of its own.
fn sets_this(step: &Step, argument: usize) -> bool {
    match &step.kind {
        StepKind::Call(invocation) => {
            invocation.function.parameter(argument).is_some_and(Parameter::sets_this)
        }
        kind => matches!(kind, StepKind::Define(_)),
    }
}

fn simplify(expr: &mut Expr) {
    for_each_part(expr, |part, _| simplify(part));
    match &mut expr.kind {
        ExprKind::Path(_, steps) => fuse_exists(steps),
        ExprKind::Binary(operator @ (Operator::In | Operator::Contains), operands) => {
            let [needle, list] = if *operator == Operator::In { [0, 1] } else { [1, 0] };
            let mut strings = FxHashSet::default();
            if gather_strings(&operands[list], &mut strings) {
                expr.kind = ExprKind::OneOf(Box::new(operands[needle].clone()), strings);
            }
        }
        _ => {}
    }
}

fn fuse_exists(steps: &mut Vec<Step>) {
    let is_pair = |pair: &[Step]| {
        pair[0].function_name() == Some("where")
            && pair[1].function_name() == Some("exists")
            && pair[1].arguments().is_empty()
    };
    while let Some(at) = steps.windows(2).position(is_pair) {
        steps.remove(at + 1);
        if let StepKind::Call(invocation) = &mut steps[at].kind {
            invocation.function = &functions::EXISTS;
        }
    }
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
    let probe = is_whole.then(|| Probe::new(expr)).flatten();
    match &mut expr.kind {
        ExprKind::Kept(_, inner) => add_probes(inner, false),
        _ => for_each_part(expr, add_probes),
    }
    if let Some(probe) = probe {
        let inner = Expr { kind: mem::replace(&mut expr.kind, ExprKind::This), span: expr.span };
        expr.kind = ExprKind::Probed(Box::new(probe), Box::new(inner));
    }
}

/// Marks the largest parts that would give the same result again.
fn hoist(expr: &mut Expr, in_loop: bool) {
    // A resource outlasts the evaluation, since an invariant runs on many of its elements.
    let anchor_of = |need| match need {
        Need::Anchor(anchor) if in_loop || anchor != Anchor::Context => Some(Some(anchor)),
        Need::Nothing if in_loop => Some(None),
        _ => None,
    };
    let span = expr.span;
    let keep = |anchor, mut inner: Expr| {
        for_each_part(&mut inner, hoist_loops);
        Expr { kind: ExprKind::Kept(anchor, Box::new(inner)), span }
    };
    // A minus stays in sight, since sort() reads it as a direction.
    let can_keep = !expr.parts().is_empty() && !matches!(expr.kind, ExprKind::Negate(_));
    if let Some(anchor) = anchor_of(need(expr)).filter(|_| can_keep) {
        *expr = keep(anchor, expr.clone());
        return;
    }
    if let ExprKind::Path(Some(start), steps) = &mut expr.kind {
        let mut so_far = need(start);
        let lasting = steps.iter().take_while(|step| {
            let further = so_far.max(step_need(step));
            let lasts = anchor_of(further).is_some() && !matches!(step.kind, StepKind::Define(_));
            so_far = if lasts { further } else { so_far };
            lasts
        });
        let length = lasting.count();
        if let Some(anchor) = anchor_of(so_far).filter(|_| length > 0) {
            **start = keep(
                anchor,
                Expr {
                    kind: ExprKind::Path(Some(start.clone()), steps.drain(..length).collect()),
                    span,
                },
            );
        }
    }
    for_each_part(expr, |part, is_looped| {
        if !matches!(part.kind, ExprKind::Kept(..)) {
            hoist(part, in_loop || is_looped);
        }
    });
}

/// Inside what is computed once, only loops repeat anything.
fn hoist_loops(expr: &mut Expr, is_looped: bool) {
    if is_looped { hoist(expr, true) } else { for_each_part(expr, hoist_loops) }
}

fn need(expr: &Expr) -> Need {
    match &expr.kind {
        ExprKind::This => Need::Item,
        ExprKind::Index | ExprKind::Total | ExprKind::Variable(_) => Need::Scope,
        ExprKind::Anchor(anchor) => Need::Anchor(*anchor),
        ExprKind::Path(start, steps) => {
            steps.iter().map(step_need).fold(start.as_deref().map_or(Need::Item, need), Need::max)
        }
        _ => expr.parts().into_iter().map(need).fold(Need::Nothing, Need::max),
    }
}

fn step_need(step: &Step) -> Need {
    let of_argument = |(at, argument): (usize, &Expr)| {
        if sets_this(step, at) { need_beyond_item(argument) } else { need(argument) }
    };
    step.arguments().iter().enumerate().map(of_argument).fold(own_need(step), Need::max)
}

/// A computed reference is resolved from the context, and a definition clashes with outer ones.
fn own_need(step: &Step) -> Need {
    match step.function_name() {
        _ if matches!(step.kind, StepKind::Define(_)) => Need::Scope,
        Some("resolve") => Need::Anchor(Anchor::Resource),
        _ => Need::Nothing,
    }
}

/// What an argument needs from outside the function that sets its `$this`.
fn need_beyond_item(expr: &Expr) -> Need {
    let own = match &expr.kind {
        ExprKind::This => Need::Nothing,
        ExprKind::Path(_, steps) => steps.iter().map(own_need).fold(Need::Nothing, Need::max),
        _ if expr.parts().is_empty() => need(expr),
        _ => Need::Nothing,
    };
    expr.parts().into_iter().map(need_beyond_item).fold(own, Need::max)
}

//! Finds the parts of an expression that need computing only once.

use super::tree::{Expr, ExprKind, Step, StepKind};
use crate::fhirpath::cache::PartId;
use crate::fhirpath::variables::Anchor;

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

/// Marks the largest parts that would give the same result again.
pub fn hoist(expr: &mut Expr, in_loop: bool) {
    // A resource outlasts the evaluation, since an invariant runs on many of its elements.
    let anchor_of = |need| match need {
        Need::Anchor(anchor) if in_loop || anchor != Anchor::Context => Some(Some(anchor)),
        Need::Nothing if in_loop => Some(None),
        _ => None,
    };
    let span = expr.span;
    let keep = |anchor, mut inner: Box<Expr>| {
        inner.for_each_part(hoist_loops);
        Expr { kind: ExprKind::Kept(PartId::fresh(), anchor, inner), span }
    };
    if let Some(anchor) = anchor_of(need(expr))
        && !expr.parts().is_empty()
    {
        *expr = keep(anchor, Box::new(expr.take()));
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
        if length > 0
            && let Some(anchor) = anchor_of(so_far)
        {
            let kind =
                ExprKind::Path(Some(Box::new(start.take())), steps.drain(..length).collect());
            **start = keep(anchor, Box::new(Expr { kind, span }));
        }
    }
    expr.for_each_part(|part, is_looped| {
        if !matches!(part.kind, ExprKind::Kept(..)) {
            hoist(part, in_loop || is_looped);
        }
    });
}

/// Inside what is computed once, only loops repeat anything.
fn hoist_loops(expr: &mut Expr, is_looped: bool) {
    if is_looped { hoist(expr, true) } else { expr.for_each_part(hoist_loops) }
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
        if step.sets_this(at) { need_beyond_item(argument) } else { need(argument) }
    };
    step.arguments().iter().enumerate().map(of_argument).fold(own_need(step), Need::max)
}

/// A computed reference is resolved from the context, a path starts from its resource, and a
/// definition clashes with outer ones.
fn own_need(step: &Step) -> Need {
    match step.function_name() {
        _ if matches!(step.kind, StepKind::Define(_)) => Need::Scope,
        Some("resolve" | "weight") => Need::Anchor(Anchor::Resource),
        Some("pathname") => Need::Anchor(Anchor::Context),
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

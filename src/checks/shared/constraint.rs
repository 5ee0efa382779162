//! Runs one invariant through the FHIRPath engine, and words its failure.

mod advice;

use std::sync::Arc;

use crate::checks::context::Context;
use crate::definitions::{Constraint, Origin, Severity};
use crate::diagnostic::{Finding, Label};
use crate::element::Node;
use crate::fhirpath::{
    Collection, Doubt, Error, ErrorKind, Evaluator, Program, Scope, Value, Variable,
};

const MOST_LABELS: usize = 5;

/// What an invariant is evaluated with, beside its element.
#[derive(Clone, Copy, Default)]
pub struct Evaluation<'s, 'a> {
    /// Whether the invariant is stated by the definition of the element's parent.
    pub is_from_parent: bool,
    pub variables: Option<&'s Variable<'s, 'a>>,
}

/// The finding, unless the invariant gives `true`.
#[inline]
pub fn run<'a>(
    context: &Context<'_, 'a>,
    node: Node<'a>,
    constraint: &'a Constraint,
    origin: &Arc<Origin>,
    evaluation: Evaluation<'_, 'a>,
) -> Option<Box<Finding>> {
    if constraint.best_practice && !context.session.options.best_practice {
        return None;
    }
    let compiled = context.session.compiled;
    match compiled.program(node.tree.release, &constraint.cache_key, &constraint.expression) {
        Ok(program) if program.plainly_holds(node) => None,
        Ok(program) => evaluate(context, node, constraint, origin, program, evaluation),
        Err(error) => Some(Box::new(unrunnable(node.tree.root(), constraint, origin, error))),
    }
}

#[inline(never)]
fn evaluate<'a>(
    context: &Context<'_, 'a>,
    node: Node<'a>,
    constraint: &'a Constraint,
    origin: &Arc<Origin>,
    program: &'a Program,
    Evaluation { is_from_parent, variables }: Evaluation<'_, 'a>,
) -> Option<Box<Finding>> {
    let mut evaluator = context.evaluator_at(node);
    if is_from_parent {
        evaluator.resource_from = node.parent();
    }
    evaluator.profile = Some(&constraint.declared_in.as_ref().unwrap_or(origin).url);
    let this = Collection::One(Value::Node(node));
    let scope = Scope { variables, ..Scope::new(&this) };
    match evaluator.holds(program, &scope) {
        Ok(true) if evaluator.doubt.get().is_none() => None,
        outcome => Failure { context, node, constraint, origin, evaluator: &evaluator }
            .finding(outcome, program, &scope)
            .map(Box::new),
    }
}

struct Failure<'f, 'a> {
    context: &'f Context<'f, 'a>,
    node: Node<'a>,
    constraint: &'a Constraint,
    origin: &'f Arc<Origin>,
    evaluator: &'f Evaluator<'f, 'a>,
}

impl<'a> Failure<'_, 'a> {
    #[cold]
    fn finding(
        &self,
        outcome: Result<bool, Error>,
        program: &'a Program,
        scope: &Scope<'_, 'a>,
    ) -> Option<Finding> {
        let Self { context, node, constraint, origin, evaluator } = *self;
        let not_checked =
            |doubt| Some(Finding::not_checked(node, &constraint.key, doubt).from(origin));
        let detail = match (outcome, evaluator.doubt.get()) {
            // What holds without an absent resource was written to allow for its absence.
            (Ok(true), Some(Doubt::Absent(_) | Doubt::Other(_))) => return None,
            (_, Some(doubt)) => return not_checked(doubt.clone()),
            (Ok(_), None) => evaluator.detail.get().cloned(),
            (Err(error), None) => match error.kind {
                ErrorKind::BadData => return None,
                ErrorKind::Limit => return not_checked(Doubt::Other(error.message.clone())),
                ErrorKind::Evaluation => {
                    Some(format!("it cannot be evaluated here: {}", error.message))
                }
                _ => {
                    return Some(unrunnable(node.tree.root(), constraint, origin, &error));
                }
            },
        };
        let culprits = self.culprits(program, scope)?;
        let advice = advice::for_failure(context, node, constraint, origin, &culprits);
        let message = match detail {
            Some(detail) => format!("{} ({detail})", advice.message),
            None => advice.message,
        };
        let severity =
            if constraint.best_practice { Severity::Warning } else { constraint.severity };
        let mut finding = Finding::broken_invariant(&constraint.key, node, message)
            .severity(severity)
            .from(origin)
            .requirement(advice::requirement(constraint))
            .help(advice.help)
            .fix(advice.fix);
        let more = culprits.len().saturating_sub(MOST_LABELS);
        finding.labels =
            culprits.iter().take(MOST_LABELS).map(|it| Label::new(*it, it.span(), "")).collect();
        Some(finding.label(match more {
            0 => format!("breaks {}", constraint.key),
            _ => format!("breaks {}, as do {more} more that are not marked", constraint.key),
        }))
    }

    /// What to point at; `None` if that is malformed, and so reported already.
    fn culprits(&self, program: &'a Program, scope: &Scope<'_, 'a>) -> Option<Vec<Node<'a>>> {
        let mut culprits = self.evaluator.blame(program, scope);
        let mut seen = rustc_hash::FxHashSet::default();
        culprits.retain(|it| it.tree.root() == self.node.tree.root() && seen.insert(*it));
        if culprits.is_empty() {
            culprits.push(self.node);
        }
        let is_malformed = |node: &Node| node.is_broken() || node.text() == Some("");
        (!culprits.iter().all(is_malformed)).then_some(culprits)
    }
}

/// An expression that cannot be run, reported once for the file.
#[cold]
fn unrunnable(root: Node, constraint: &Constraint, origin: &Arc<Origin>, error: &Error) -> Finding {
    if error.kind == ErrorKind::Unsupported {
        let doubt = Doubt::Other(error.message.clone());
        let help =
            "this is a limit of ebm-validate; neither the profile nor the resource is at fault";
        return Finding::not_checked(root, &constraint.key, doubt).from(origin).help(help);
    }
    let file = origin.file.as_ref().map(|file| format!(" ({file})")).unwrap_or_default();
    let reason = if constraint.expression.is_empty() {
        "it has no FHIRPath expression"
    } else {
        &error.message
    };
    let doubt =
        Doubt::Other(format!("its expression in {}{file} is faulty: {reason}", origin.name));
    let help = error
        .help
        .clone()
        .unwrap_or_else(|| "mend the profile; the resource is not at fault".to_owned());
    Finding::not_checked(root, &constraint.key, doubt).from(origin).help(help)
}

#[cfg(test)]
mod tests {
    use crate::definitions::Catalogue;
    use crate::fhirpath::Program;

    #[test]
    fn every_built_in_expression_compiles() {
        let mut compiled = 0;
        for release in Catalogue::new(&[]).releases() {
            for structure in release.structures_mentioning("\"expression\"") {
                let constraints =
                    structure.elements.iter().flat_map(|element| &element.constraints);
                for constraint in constraints.chain(&structure.context_invariants) {
                    // The shared extension pack names types that not every release has.
                    let is_shared = structure.type_name == "Extension" && release.alias != "r5";
                    let outcome = if is_shared {
                        Program::parse(&constraint.expression)
                    } else {
                        Program::compile(&constraint.expression, release)
                    };
                    assert!(
                        outcome.is_ok(),
                        "{} {} {}: {:?}",
                        release.alias,
                        structure.url,
                        constraint.key,
                        outcome.err()
                    );
                    compiled += 1;
                }
            }
        }
        assert!(compiled > 1000, "{compiled}");
    }
}

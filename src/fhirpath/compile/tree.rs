//! A compiled expression. The optimiser rewrites it into the same form.

use std::mem;

use rustc_hash::FxHashSet;

use super::probe::Probe;
use crate::definitions::Name;
use crate::document::Span;
use crate::fhirpath::cache::PartId;
use crate::fhirpath::functions::{Function, Parameter, Site};
use crate::fhirpath::operator::Operator;
use crate::fhirpath::syntax::Literal;
use crate::fhirpath::value::{TypeName, TypeOperator};
use crate::fhirpath::variables::Anchor;

#[derive(Debug, Clone)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Debug, Clone)]
pub enum ExprKind {
    Literal(Literal),
    This,
    Index,
    Total,
    Anchor(Anchor),
    Variable(String),
    /// Steps from a start, or from `$this`.
    Path(Option<Box<Expr>>, Vec<Step>),
    Negate(Box<Expr>),
    Binary(Operator, Box<[Expr; 2]>),
    /// Made by the optimiser: the same for as long as the anchor is, so computed once.
    Kept(PartId, Option<Anchor>, Box<Expr>),
    /// Made by the optimiser: `in` a list of strings.
    OneOf(Box<Expr>, FxHashSet<String>),
    /// Made by the optimiser: a test, and a quicker way to its answer on most elements.
    Probed(Box<Probe>, Box<Expr>),
}

#[derive(Debug, Clone)]
pub struct Step {
    pub kind: StepKind,
    pub span: Span,
}

#[derive(Debug, Clone)]
pub enum StepKind {
    Member(Name),
    /// A capitalised name that starts a path: the type of `$this`, or else a member.
    TypeOrMember(Name),
    Index(Expr),
    Type(TypeOperator, TypeName),
    Call(Invocation),
    /// `defineVariable(name, value)`, in force for the steps after it.
    Define(Vec<Expr>),
}

#[derive(Debug, Clone)]
pub struct Invocation {
    pub function: &'static Function,
    pub arguments: Vec<Expr>,
    pub site: Site,
}

impl Expr {
    /// The expressions directly inside this one.
    pub fn parts(&self) -> Vec<&Self> {
        match &self.kind {
            ExprKind::Path(start, steps) => {
                start.as_deref().into_iter().chain(steps.iter().flat_map(Step::arguments)).collect()
            }
            ExprKind::Negate(inner)
            | ExprKind::Kept(.., inner)
            | ExprKind::OneOf(inner, _)
            | ExprKind::Probed(_, inner) => {
                vec![inner]
            }
            ExprKind::Binary(_, operands) => operands.iter().collect(),
            _ => Vec::new(),
        }
    }

    /// Visits the same, but for what the optimiser has wrapped up, and tells of each whether it
    /// gets a `$this` of its own.
    pub fn for_each_part(&mut self, mut visit: impl FnMut(&mut Self, bool)) {
        match &mut self.kind {
            ExprKind::Path(start, steps) => {
                if let Some(start) = start {
                    visit(start, false);
                }
                for step in steps {
                    for at in 0..step.arguments().len() {
                        let sets_this = step.sets_this(at);
                        visit(&mut step.arguments_mut()[at], sets_this);
                    }
                }
            }
            ExprKind::Negate(inner) | ExprKind::OneOf(inner, _) => visit(inner, false),
            ExprKind::Binary(_, operands) => {
                operands.iter_mut().for_each(|operand| visit(operand, false));
            }
            _ => {}
        }
    }

    /// Moves the expression out, so that something else can be built round it.
    pub fn take(&mut self) -> Self {
        Self { kind: mem::replace(&mut self.kind, ExprKind::This), span: self.span }
    }

    pub fn as_string_literal(&self) -> Option<&str> {
        match &self.kind {
            ExprKind::Literal(Literal::String(text)) => Some(text),
            _ => None,
        }
    }
}

impl Step {
    pub fn arguments(&self) -> &[Expr] {
        match &self.kind {
            StepKind::Index(index) => std::slice::from_ref(index),
            StepKind::Call(Invocation { arguments, .. }) | StepKind::Define(arguments) => arguments,
            _ => &[],
        }
    }

    fn arguments_mut(&mut self) -> &mut [Expr] {
        match &mut self.kind {
            StepKind::Index(index) => std::slice::from_mut(index),
            StepKind::Call(Invocation { arguments, .. }) | StepKind::Define(arguments) => arguments,
            _ => &mut [],
        }
    }

    /// Whether the step evaluates this argument with a `$this` of its own.
    pub fn sets_this(&self, argument: usize) -> bool {
        match &self.kind {
            StepKind::Call(invocation) => {
                invocation.function.parameter(argument).is_some_and(Parameter::sets_this)
            }
            kind => matches!(kind, StepKind::Define(_)),
        }
    }

    pub fn function_name(&self) -> Option<&'static str> {
        match &self.kind {
            StepKind::Call(invocation) => Some(invocation.function.name),
            _ => None,
        }
    }
}

//! The tree of an expression. The optimiser rewrites it into the same form.

use std::cmp::Ordering;

use rustc_hash::FxHashSet;

use super::functions::Function;
use super::probe::Probe;
use super::{Number, Quantity, Temporal};
use crate::definitions::{Memo, Name};
use crate::document::Span;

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
    Kept(Option<Anchor>, Box<Expr>),
    /// Made by the optimiser: `in` a list of strings.
    OneOf(Box<Expr>, FxHashSet<String>),
    /// Made by the optimiser: a test, and a quicker way to its answer on most elements.
    Probed(Box<Probe>, Box<Expr>),
}

#[derive(Debug, Clone)]
pub enum Literal {
    Nothing,
    Boolean(bool),
    Integer(i32),
    Long(i64),
    Decimal(Number),
    String(String),
    Temporal(Temporal),
    Quantity(Box<Quantity>),
}

/// The variables that stand for an element, the most lasting first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Anchor {
    RootResource,
    Resource,
    Context,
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
    /// What the function compiled from a literal argument, such as a regular expression.
    pub compiled: Memo,
    /// The extra work of evaluating long arguments once.
    pub weight: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TypeOperator {
    Is,
    As,
    OfType,
}

#[derive(Debug, Clone)]
pub struct TypeName {
    /// `None` leaves both open.
    pub namespace: Option<TypeNamespace>,
    pub name: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TypeNamespace {
    Fhir,
    System,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Implies,
    Or,
    Xor,
    And,
    In,
    Contains,
    Equal,
    NotEqual,
    Equivalent,
    NotEquivalent,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Union,
    Add,
    Subtract,
    Concatenate,
    Multiply,
    Divide,
    Div,
    Mod,
}

/// Each operator with its symbol and how tightly it binds.
const OPERATORS: [(Operator, &str, u8); 22] = [
    (Operator::Implies, "implies", 1),
    (Operator::Or, "or", 2),
    (Operator::Xor, "xor", 2),
    (Operator::And, "and", 3),
    (Operator::In, "in", 4),
    (Operator::Contains, "contains", 4),
    (Operator::Equal, "=", 5),
    (Operator::NotEqual, "!=", 5),
    (Operator::Equivalent, "~", 5),
    (Operator::NotEquivalent, "!~", 5),
    (Operator::Less, "<", 6),
    (Operator::LessOrEqual, "<=", 6),
    (Operator::Greater, ">", 6),
    (Operator::GreaterOrEqual, ">=", 6),
    (Operator::Union, "|", 7),
    (Operator::Add, "+", 9),
    (Operator::Subtract, "-", 9),
    (Operator::Concatenate, "&", 9),
    (Operator::Multiply, "*", 10),
    (Operator::Divide, "/", 10),
    (Operator::Div, "div", 10),
    (Operator::Mod, "mod", 10),
];

/// How tightly `is` and `as` bind.
pub const TYPE_PRECEDENCE: u8 = 8;

impl Operator {
    pub fn from_symbol(symbol: &str) -> Option<(Self, u8)> {
        OPERATORS.iter().find(|row| row.1 == symbol).map(|row| (row.0, row.2))
    }

    pub fn symbol(self) -> &'static str {
        OPERATORS.iter().find(|row| row.0 == self).map_or("", |row| row.1)
    }

    pub fn is_logical(self) -> bool {
        matches!(self, Self::Implies | Self::Or | Self::Xor | Self::And)
    }

    pub fn is_ordering(self) -> bool {
        matches!(self, Self::Less | Self::LessOrEqual | Self::Greater | Self::GreaterOrEqual)
    }

    /// Whether an [ordering](Self::is_ordering) operator holds of operands in this order.
    pub fn accepts(self, order: Ordering) -> bool {
        match self {
            Self::Less => order.is_lt(),
            Self::LessOrEqual => order.is_le(),
            Self::Greater => order.is_gt(),
            _ => order.is_ge(),
        }
    }

    pub fn is_arithmetic(self) -> bool {
        matches!(
            self,
            Self::Add | Self::Subtract | Self::Multiply | Self::Divide | Self::Div | Self::Mod
        )
    }
}

impl Expr {
    /// The expressions directly inside this one.
    pub fn parts(&self) -> Vec<&Self> {
        match &self.kind {
            ExprKind::Path(start, steps) => {
                start.as_deref().into_iter().chain(steps.iter().flat_map(Step::arguments)).collect()
            }
            ExprKind::Negate(inner)
            | ExprKind::Kept(_, inner)
            | ExprKind::OneOf(inner, _)
            | ExprKind::Probed(_, inner) => {
                vec![inner]
            }
            ExprKind::Binary(_, operands) => operands.iter().collect(),
            _ => Vec::new(),
        }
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

    pub fn arguments_mut(&mut self) -> &mut [Expr] {
        match &mut self.kind {
            StepKind::Index(index) => std::slice::from_mut(index),
            StepKind::Call(Invocation { arguments, .. }) | StepKind::Define(arguments) => arguments,
            _ => &mut [],
        }
    }

    pub fn function_name(&self) -> Option<&'static str> {
        match &self.kind {
            StepKind::Call(invocation) => Some(invocation.function.name),
            _ => None,
        }
    }
}

//! An expression as it is written.

use std::borrow::Cow;

use crate::document::Span;
use crate::fhirpath::operator::Operator;
use crate::fhirpath::value::{Number, Quantity, Temporal, Text, TypeOperator, Value};

pub struct Expr<'t> {
    pub kind: ExprKind<'t>,
    pub span: Span,
}

pub enum ExprKind<'t> {
    Literal(Literal),
    This,
    Index,
    Total,
    Variable(Cow<'t, str>),
    /// Steps from a start, or from `$this`.
    Path(Option<Box<Expr<'t>>>, Vec<Step<'t>>),
    Negate(Box<Expr<'t>>),
    Binary(Operator, Box<[Expr<'t>; 2]>),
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

pub struct Step<'t> {
    pub kind: StepKind<'t>,
    pub span: Span,
}

pub enum StepKind<'t> {
    Name(Cow<'t, str>),
    Index(Expr<'t>),
    /// The operator `is` or `as`, with the parts of a type's name.
    Type(TypeOperator, Vec<Cow<'t, str>>),
    Call(Word<'t>, Vec<Argument<'t>>),
    /// `Type { element: value }`.
    Selector(Word<'t>, Vec<(Cow<'t, str>, Expr<'t>)>),
}

/// A name with its place.
pub struct Word<'t> {
    pub text: Cow<'t, str>,
    pub span: Span,
}

pub struct Argument<'t> {
    pub value: Expr<'t>,
    /// `asc` or `desc`.
    pub direction: Option<Word<'t>>,
}

impl Literal {
    #[inline]
    pub fn value(&self) -> Option<Value<'_>> {
        Some(match self {
            Self::Nothing => return None,
            Self::Boolean(value) => Value::Boolean(*value),
            Self::Integer(value) => Value::Integer(*value),
            Self::Long(value) => Value::Long(*value),
            Self::Decimal(value) => Value::Decimal(*value),
            Self::String(text) => Value::String(Text::Borrowed(text)),
            Self::Temporal(value) => Value::Temporal(*value),
            Self::Quantity(value) => Quantity::clone(value).into(),
        })
    }
}

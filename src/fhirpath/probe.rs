//! Tests that can be answered by looking at one element, without making a collection.
//!
//! Most invariants only ask which children an element has. A probe answers where each path leads
//! through single, well-formed elements. Otherwise it gives up, and the expression is evaluated.

use super::ast::{Expr, ExprKind, Literal, Operator, Step, StepKind, TypeName, TypeOperator};
use super::{Value, operators};
use crate::definitions::Name;
use crate::element::{Node, Run};

#[derive(Debug, Clone)]
pub enum Probe {
    Exists(Route),
    HasValue(Route),
    Is(Route, TypeName),
    Equals(Route, String),
    StartsWith(Route, String),
    Counts(Operator, Count, Count),
    Not(Box<Self>),
    Logic(Operator, Box<[Self; 2]>),
    /// Anything else, which a test before it may make needless.
    Opaque,
}

/// A path from `$this`.
#[derive(Debug, Clone)]
pub struct Route(Box<[Hop]>);

#[derive(Debug, Clone)]
enum Hop {
    Member(Name),
    Children,
}

#[derive(Debug, Clone)]
pub enum Count {
    Of(Route),
    Literal(usize),
}

/// The probe cannot tell; the evaluator can.
pub struct Undecided;

impl Probe {
    /// `None` if it could never answer.
    pub fn new(expr: &Expr) -> Option<Self> {
        match &expr.kind {
            ExprKind::Path(start, steps) => Self::of_path(start.as_deref(), steps),
            ExprKind::Binary(operator, operands) => Self::of_operation(*operator, operands),
            _ => None,
        }
    }

    fn of_path(start: Option<&Expr>, steps: &[Step]) -> Option<Self> {
        let Some((last, before)) = steps.split_last() else { return Self::new(start?) };
        let route = || Route::new(start, before);
        if let StepKind::Type(TypeOperator::Is, name) = &last.kind {
            return Some(Self::Is(route()?, name.clone()));
        }
        Some(match (last.function_name()?, last.arguments()) {
            ("exists", []) => Self::Exists(route()?),
            ("empty", []) => Self::Exists(route()?).negated(),
            ("hasValue", []) => Self::HasValue(route()?),
            ("not", []) => Self::of_path(start, before)?.negated(),
            ("startsWith", [prefix]) => {
                Self::StartsWith(route()?, prefix.as_string_literal()?.to_owned())
            }
            _ => return None,
        })
    }

    fn of_operation(operator: Operator, [left, right]: &[Expr; 2]) -> Option<Self> {
        if operator.is_logical() {
            let operands = [Self::new(left)?, Self::new(right).unwrap_or(Self::Opaque)];
            return Some(Self::Logic(operator, Box::new(operands)));
        }
        if operator.is_ordering() {
            return Some(Self::Counts(operator, Count::new(left)?, Count::new(right)?));
        }
        let equal = || match right.as_string_literal() {
            Some(text) => Some(Self::Equals(Route::of(left)?, text.to_owned())),
            None => {
                let operands = [Self::new(left)?, Self::new(right)?];
                Some(Self::Logic(Operator::Xor, Box::new(operands)).negated())
            }
        };
        match operator {
            Operator::Equal => equal(),
            Operator::NotEqual => equal().map(Self::negated),
            _ => None,
        }
    }

    fn negated(self) -> Self {
        match self {
            Self::Not(inner) => *inner,
            other => Self::Not(Box::new(other)),
        }
    }

    /// What the expression gives with `node` as `$this`: true, false or nothing.
    #[inline]
    pub fn truth(&self, node: Node) -> Result<Option<bool>, Undecided> {
        match self {
            Self::Exists(route) => Ok(Some(!route.items(node)?.is_empty())),
            Self::HasValue(route) => Ok(Some(route.item(node)?.and_then(Node::text).is_some())),
            _ => self.compound_truth(node),
        }
    }

    fn compound_truth(&self, node: Node) -> Result<Option<bool>, Undecided> {
        Ok(match self {
            Self::Logic(operator, operands) => {
                operators::logic(*operator, operands[0].truth(node)?, || operands[1].truth(node))?
            }
            Self::Not(inner) => inner.truth(node)?.map(|truth| !truth),
            Self::Is(route, name) => {
                route.item(node)?.map(|it| Value::Node(it).has_type(name, false))
            }
            Self::Equals(route, wanted) => route.string(node)?.map(|text| text == wanted),
            Self::StartsWith(route, prefix) => {
                route.string(node)?.map(|text| text.starts_with(prefix))
            }
            Self::Counts(operator, left, right) => {
                Some(operator.accepts(left.at(node)?.cmp(&right.at(node)?)))
            }
            _ => return Err(Undecided),
        })
    }
}

impl Route {
    pub fn of(expr: &Expr) -> Option<Self> {
        Self::new(Some(expr), &[])
    }

    fn new(start: Option<&Expr>, steps: &[Step]) -> Option<Self> {
        let first = match start.map(|start| &start.kind) {
            None | Some(ExprKind::This) => Box::default(),
            Some(ExprKind::Path(start, steps)) => Self::new(start.as_deref(), steps)?.0,
            _ => return None,
        };
        let hop = |step: &Step| match &step.kind {
            StepKind::Member(name) => Some(Hop::Member(name.clone())),
            _ => (step.function_name() == Some("children")).then_some(Hop::Children),
        };
        first.into_iter().map(Some).chain(steps.iter().map(hop)).collect::<Option<_>>().map(Self)
    }

    #[inline]
    pub fn items<'a>(&self, node: Node<'a>) -> Result<Run<'a>, Undecided> {
        let mut reached = node.alone();
        for hop in &self.0 {
            let Some(node) = single(reached)? else { break };
            reached = match hop {
                Hop::Children => node.children(),
                // A primitive's `value` is no element, and what is malformed is an error.
                Hop::Member(_) if node.text().is_some() || node.is_broken() => {
                    return Err(Undecided);
                }
                Hop::Member(name) => node.named(name),
            };
        }
        Ok(reached)
    }

    #[inline]
    fn item<'a>(&self, node: Node<'a>) -> Result<Option<Node<'a>>, Undecided> {
        single(self.items(node)?)
    }

    fn string<'a>(&self, node: Node<'a>) -> Result<Option<&'a str>, Undecided> {
        self.item(node)?.map(|item| Value::string_of(item).ok_or(Undecided)).transpose()
    }
}

#[inline]
fn single(run: Run<'_>) -> Result<Option<Node<'_>>, Undecided> {
    if run.len() > 1 { Err(Undecided) } else { Ok(run.first()) }
}

impl Count {
    fn new(expr: &Expr) -> Option<Self> {
        match &expr.kind {
            ExprKind::Literal(Literal::Integer(number)) => {
                (*number).try_into().ok().map(Self::Literal)
            }
            ExprKind::Path(start, steps) => {
                let (last, before) = steps.split_last()?;
                let route = Route::new(start.as_deref(), before)?;
                (last.function_name() == Some("count")).then_some(Self::Of(route))
            }
            _ => None,
        }
    }

    #[inline]
    fn at(&self, node: Node) -> Result<usize, Undecided> {
        match self {
            Self::Of(route) => route.items(node).map(|items| items.len()),
            Self::Literal(number) => Ok(*number),
        }
    }
}

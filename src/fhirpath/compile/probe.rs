//! Tests that can be answered by looking at one element, without making a collection.
//!
//! Most invariants only ask which children an element has. A probe answers where each path leads
//! through single, well-formed elements. Otherwise it gives up, and the expression is evaluated.

use crate::definitions::Name;
use crate::element::{Node, Nodes};
use crate::fhirpath::operator::Operator;
use crate::fhirpath::value::{TypeName, Value};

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
pub struct Route(pub(super) Box<[Hop]>);

#[derive(Debug, Clone)]
pub(super) enum Hop {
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
    pub(super) fn negated(self) -> Self {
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
                operator.decide(operands[0].truth(node)?, || operands[1].truth(node))?
            }
            Self::Not(inner) => inner.truth(node)?.map(|truth| !truth),
            Self::Is(route, name) => {
                route.item(node)?.map(|it| name.includes(&Value::Node(it), false))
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
    #[inline]
    pub fn items<'a>(&self, node: Node<'a>) -> Result<Nodes<'a>, Undecided> {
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
fn single(nodes: Nodes<'_>) -> Result<Option<Node<'_>>, Undecided> {
    if nodes.len() > 1 { Err(Undecided) } else { Ok(nodes.first()) }
}

impl Count {
    #[inline]
    fn at(&self, node: Node) -> Result<usize, Undecided> {
        match self {
            Self::Of(route) => route.items(node).map(|items| items.len()),
            Self::Literal(number) => Ok(*number),
        }
    }
}

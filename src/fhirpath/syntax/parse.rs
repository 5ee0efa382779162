//! Builds the syntax tree from what pest parsed.

use std::borrow::Cow;
use std::iter::Peekable;

use pest::Parser;
use pest::error::{ErrorVariant, InputLocation};

use super::grammar::{Grammar, Pair, Rule, next, span_of};
use super::tree::{Argument, Expr, ExprKind, Step, StepKind, Word};
use super::{limits, literal};
use crate::document::Span;
use crate::fhirpath::error::{Error, ErrorKind, Result};
use crate::fhirpath::operator::{Operator, TYPE_PRECEDENCE};
use crate::fhirpath::value::TypeOperator;

type Pairs<'t> = Peekable<pest::iterators::Pairs<'t, Rule>>;

/// Needs [`limits::STACK_BYTES`] of stack.
pub fn parse(text: &str) -> Result<Expr<'_>> {
    limits::check_text(text)?;
    let mut pairs = Grammar::parse(Rule::entire, text).map_err(|error| unexpected(text, &error))?;
    expression(next(&mut pairs)?)
}

fn unexpected(text: &str, error: &pest::error::Error<Rule>) -> Error {
    let (InputLocation::Pos(offset) | InputLocation::Span((offset, _))) = error.location;
    let expects = |rule| match &error.variant {
        ErrorVariant::ParsingError { positives, .. } => positives.contains(&rule),
        ErrorVariant::CustomError { .. } => false,
    };
    let expected = match () {
        () if expects(Rule::operator) => "an operator, or the end of the expression or bracket",
        () if expects(Rule::type_name) => "the name of a type",
        () if expects(Rule::operand) || expects(Rule::expression) || expects(Rule::sign) => {
            "a value or a path"
        }
        () => "the name of an element or function",
    };
    let (message, help) = match text[offset..].chars().next() {
        None => (format!("the expression ends too soon: expected {expected}"), None),
        Some('"') => {
            ("unexpected \"".to_owned(), Some("FHIRPath strings take single quotes: 'text'"))
        }
        Some('=') => ("unexpected =".to_owned(), Some("test for equality with a single =")),
        Some('&' | '|') if text[..offset].ends_with(['&', '|']) => {
            ("FHIRPath has no && or ||".to_owned(), Some("write `and` or `or`"))
        }
        Some('\'') if !text[offset + 1..].contains('\'') => {
            ("this string is never closed".to_owned(), None)
        }
        Some(other) => (format!("unexpected {other}: expected {expected}"), None),
    };
    Error::new(ErrorKind::Syntax, message)
        .with_help(help.map(str::to_owned))
        .at(Span::of_char(text, offset))
}

fn expression(pair: Pair) -> Result<Expr> {
    let length = pair.as_str().len();
    let parts = pair.into_inner();
    limits::check_operands(parts.len())?;
    let expr = climb(&mut parts.peekable(), 0)?;
    limits::check_depth(&expr, length)?;
    Ok(expr)
}

/// Reads an operand, and the operators after it that bind more tightly than `floor`.
fn climb<'t>(parts: &mut Pairs<'t>, floor: u8) -> Result<Expr<'t>> {
    let mut left = operand(next(parts)?)?;
    while let Some(pair) = parts.peek() {
        let operator = Operator::from_symbol(pair.as_str());
        let precedence = operator.map_or(TYPE_PRECEDENCE, |(_, precedence)| precedence);
        if precedence <= floor {
            break;
        }
        let pair = next(parts)?;
        left = match operator {
            Some((operator, _)) => {
                let right = climb(parts, precedence)?;
                let span = Span { start: left.span.start, end: right.span.end };
                Expr { kind: ExprKind::Binary(operator, Box::new([left, right])), span }
            }
            None => type_test(left, pair)?,
        };
    }
    Ok(left)
}

fn type_test<'t>(subject: Expr<'t>, pair: Pair<'t>) -> Result<Expr<'t>> {
    let span = span_of(&pair);
    let mut parts = pair.into_inner();
    let operator =
        if next(&mut parts)?.as_str() == "is" { TypeOperator::Is } else { TypeOperator::As };
    let names: Result<Vec<_>> =
        next(&mut parts)?.into_inner().map(|it| literal::unquote(&it)).collect();
    let step = Step { kind: StepKind::Type(operator, names?), span };
    let span = Span { start: subject.span.start, ..span };
    Ok(Expr { kind: ExprKind::Path(Some(Box::new(subject)), vec![step]), span })
}

fn operand(pair: Pair) -> Result<Expr> {
    let span = span_of(&pair);
    let mut parts = pair.into_inner().peekable();
    let signs: Vec<Pair> =
        std::iter::from_fn(|| parts.next_if(|it| it.as_rule() == Rule::sign)).collect();
    let mut start = parts.next_if(|it| it.as_rule() != Rule::member).map(term).transpose()?;
    let mut steps = Vec::new();
    for part in parts {
        steps.extend(step(part)?);
    }
    let mut operand = match start.take_if(|_| steps.is_empty()) {
        Some(term) => term,
        None => Expr { kind: ExprKind::Path(start.map(Box::new), steps), span },
    };
    limits::check_operands(signs.len())?;
    for _ in signs.iter().filter(|sign| sign.as_str() == "-") {
        operand = Expr { kind: ExprKind::Negate(Box::new(operand)), span };
    }
    Ok(operand)
}

fn term(pair: Pair) -> Result<Expr> {
    let span = span_of(&pair);
    let kind = match pair.as_rule() {
        Rule::expression => return expression(pair),
        Rule::this => ExprKind::This,
        Rule::index => ExprKind::Index,
        Rule::total => ExprKind::Total,
        Rule::variable => ExprKind::Variable(literal::unquote(&next(&mut pair.into_inner())?)?),
        _ => ExprKind::Literal(literal::literal(pair).map_err(|error| error.at(span))?),
    };
    Ok(Expr { kind, span })
}

/// `None` for `.$this`, which goes nowhere.
fn step(pair: Pair) -> Result<Option<Step>> {
    let span = span_of(&pair);
    let rule = pair.as_rule();
    let mut parts = pair.into_inner();
    let kind = match rule {
        Rule::this => return Ok(None),
        Rule::indexer => StepKind::Index(expression(next(&mut parts)?)?),
        Rule::member => {
            let name = word(&next(&mut parts)?)?;
            match parts.next() {
                Some(list) if list.as_rule() == Rule::selector => {
                    StepKind::Selector(name, list.into_inner().map(element).collect::<Result<_>>()?)
                }
                Some(list) => StepKind::Call(name, arguments(list)?),
                None => StepKind::Name(name.text),
            }
        }
        _ => {
            return Err(
                Error::new(ErrorKind::Syntax, "$index and $total cannot follow a dot").at(span)
            );
        }
    };
    Ok(Some(Step { kind, span }))
}

fn word<'t>(pair: &Pair<'t>) -> Result<Word<'t>> {
    Ok(Word { text: literal::unquote(pair)?, span: span_of(pair) })
}

fn arguments(list: Pair) -> Result<Vec<Argument>> {
    let mut parts = list.into_inner().peekable();
    let mut arguments = Vec::new();
    while let Some(value) = parts.next() {
        let direction = parts.next_if(|part| part.as_rule() == Rule::direction);
        arguments.push(Argument {
            value: expression(value)?,
            direction: direction.as_ref().map(word).transpose()?,
        });
    }
    Ok(arguments)
}

fn element(pair: Pair<'_>) -> Result<(Cow<'_, str>, Expr<'_>)> {
    let mut parts = pair.into_inner();
    Ok((literal::unquote(&next(&mut parts)?)?, expression(next(&mut parts)?)?))
}

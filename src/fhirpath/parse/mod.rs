//! Builds the syntax tree from what pest parsed.

mod limits;
mod literal;

use std::iter::Peekable;

use pest::Parser;
use pest::error::{ErrorVariant, InputLocation};

use self::grammar::{Grammar, Rule};
use super::ast::{
    Expr, ExprKind, Invocation, Operator, Step, StepKind, TYPE_PRECEDENCE, TypeName, TypeNamespace,
    TypeOperator,
};
use super::error::Result;
use super::{Error, ErrorKind, functions, variables};
use crate::definitions::{Memo, Name};
use crate::document::Span;

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "../grammar/fhirpath.pest"]
    pub struct Grammar;
}

type Pair<'t> = pest::iterators::Pair<'t, Rule>;
type Pairs<'t> = Peekable<pest::iterators::Pairs<'t, Rule>>;

pub fn parse(text: &str) -> Result<Expr> {
    limits::check_text(text)?;
    // Past the limits on the text, recursion is bounded; this gives it room on any thread.
    stacker::maybe_grow(limits::STACK_BYTES, 2 * limits::STACK_BYTES, || {
        let mut pairs =
            Grammar::parse(Rule::entire, text).map_err(|error| unexpected(text, &error))?;
        expression(next(&mut pairs)?)
    })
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

/// The grammar promises each part that this is asked for.
fn next<'t>(pairs: &mut impl Iterator<Item = Pair<'t>>) -> Result<Pair<'t>> {
    pairs.next().ok_or_else(|| Error::new(ErrorKind::Syntax, "the expression is incomplete"))
}

fn span_of(pair: &Pair) -> Span {
    let start = pair.as_span().start();
    Span::new(start, start + pair.as_str().trim_end().len())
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
fn climb(parts: &mut Pairs, floor: u8) -> Result<Expr> {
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

fn type_test(subject: Expr, pair: Pair) -> Result<Expr> {
    let span = span_of(&pair);
    let mut parts = pair.into_inner();
    let operator =
        if next(&mut parts)?.as_str() == "is" { TypeOperator::Is } else { TypeOperator::As };
    let names: Result<Vec<String>> =
        next(&mut parts)?.into_inner().map(|it| literal::unquote(&it)).collect();
    let step = Step { kind: StepKind::Type(operator, type_name(&names?, span)?), span };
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
        steps.extend(step(part, start.is_none() && steps.is_empty())?);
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
        Rule::variable => {
            let name = literal::unquote(&next(&mut pair.into_inner())?)?;
            variables::predefined(&name).unwrap_or(ExprKind::Variable(name))
        }
        _ => ExprKind::Literal(literal::literal(pair).map_err(|error| error.at(span))?),
    };
    Ok(Expr { kind, span })
}

/// `None` for `.$this`, which goes nowhere.
fn step(pair: Pair, starts_path: bool) -> Result<Option<Step>> {
    let span = span_of(&pair);
    let rule = pair.as_rule();
    let mut parts = pair.into_inner();
    let kind = match rule {
        Rule::this => return Ok(None),
        Rule::indexer => StepKind::Index(expression(next(&mut parts)?)?),
        Rule::member => {
            let identifier = next(&mut parts)?;
            let name = literal::unquote(&identifier)?;
            match parts.next() {
                Some(list) => call(&name, arguments(list, &name)?, span)
                    .map_err(|error| error.at(span_of(&identifier)))?,
                None if starts_path && name.starts_with(char::is_uppercase) => {
                    StepKind::TypeOrMember(Name::new(&name))
                }
                None => StepKind::Member(Name::new(&name)),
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

fn arguments(list: Pair, function: &str) -> Result<Vec<Expr>> {
    let mut arguments: Vec<Expr> = Vec::new();
    for part in list.into_inner() {
        let span = span_of(&part);
        match (part.as_rule(), part.as_str()) {
            (Rule::direction, _) if function != "sort" => {
                return Err(Error::new(ErrorKind::Syntax, "only sort() takes a direction").at(span));
            }
            (Rule::direction, "asc") => {}
            (Rule::direction, _) => {
                let key =
                    arguments.pop().map(|key| Expr { kind: ExprKind::Negate(Box::new(key)), span });
                arguments.extend(key);
            }
            _ => arguments.push(expression(part)?),
        }
    }
    Ok(arguments)
}

fn call(name: &str, arguments: Vec<Expr>, span: Span) -> Result<StepKind> {
    let operator = match name {
        "is" => TypeOperator::Is,
        "as" => TypeOperator::As,
        "ofType" => TypeOperator::OfType,
        "defineVariable" if matches!(arguments.len(), 1 | 2) => {
            return Ok(StepKind::Define(arguments));
        }
        "defineVariable" => {
            return Err(Error::semantic("defineVariable() takes a name and, if wanted, a value"));
        }
        _ => {
            let function = functions::find(name, arguments.len())?;
            let weight = span.range().len() / limits::BYTES_PER_STEP;
            return Ok(StepKind::Call(Invocation {
                function,
                arguments,
                compiled: Memo::default(),
                weight,
            }));
        }
    };
    let name_of = |step: &Step| match &step.kind {
        StepKind::Member(name) | StepKind::TypeOrMember(name) => Some(name.to_string()),
        _ => None,
    };
    let names = match &arguments[..] {
        [Expr { kind: ExprKind::Path(None, steps), .. }] => steps.iter().map(name_of).collect(),
        _ => None::<Vec<String>>,
    };
    Ok(StepKind::Type(operator, type_name(&names.unwrap_or_default(), span)?))
}

fn type_name(names: &[String], span: Span) -> Result<TypeName> {
    let (namespace, name) = match names {
        [name] => (None, name),
        [namespace, name] if namespace == "FHIR" => (Some(TypeNamespace::Fhir), name),
        [namespace, name] if namespace == "System" => (Some(TypeNamespace::System), name),
        _ => {
            return Err(Error::semantic(
                "expected a type, such as Quantity, FHIR.string or System.String",
            )
            .at(span));
        }
    };
    Ok(TypeName { namespace, name: name.clone() })
}

//! Gives each name in a syntax tree its meaning: a function, a variable, a type or a member.

use std::borrow::Cow;

use super::tree::{Expr, ExprKind, Invocation, Step, StepKind};
use crate::definitions::Name;
use crate::document::Span;
use crate::fhirpath::error::{Error, ErrorKind, Result};
use crate::fhirpath::functions::{self, Detail, Direction, Function, Site};
use crate::fhirpath::syntax::{self, Argument, Literal, Word};
use crate::fhirpath::value::{TypeName, TypeNamespace, TypeOperator};
use crate::fhirpath::variables::{self, Predefined};

pub fn expression(syntax::Expr { kind, span }: syntax::Expr) -> Result<Expr> {
    let kind = match kind {
        syntax::ExprKind::Literal(literal) => ExprKind::Literal(literal),
        syntax::ExprKind::This => ExprKind::This,
        syntax::ExprKind::Index => ExprKind::Index,
        syntax::ExprKind::Total => ExprKind::Total,
        syntax::ExprKind::Variable(name) => match variables::predefined(&name) {
            Some(Predefined::Anchor(anchor)) => ExprKind::Anchor(anchor),
            Some(Predefined::Url(url)) => ExprKind::Literal(Literal::String(url)),
            None => ExprKind::Variable(name.into_owned()),
        },
        syntax::ExprKind::Negate(inner) => ExprKind::Negate(Box::new(expression(*inner)?)),
        syntax::ExprKind::Binary(operator, operands) => {
            let [left, right] = *operands;
            ExprKind::Binary(operator, Box::new([expression(left)?, expression(right)?]))
        }
        syntax::ExprKind::Path(start, steps) => path(start.map(|start| *start), steps)?,
    };
    Ok(Expr { kind, span })
}

/// What a step follows.
#[derive(Clone, Copy, PartialEq, Eq)]
enum After {
    Nothing,
    Factory,
    Value,
}

fn path(start: Option<syntax::Expr>, steps: Vec<syntax::Step>) -> Result<ExprKind> {
    use syntax::StepKind::{Call, Name, Selector};
    let kind_of = |at: usize| steps.get(at).map(|step| &step.kind);
    let (mut after, skipped) =
        match (start.as_ref().map(|it| (&it.kind, it.span)), kind_of(0), kind_of(1)) {
            (Some((syntax::ExprKind::Variable(name), span)), Some(Call(..)), _) => match &**name {
                "factory" => (After::Factory, 0),
                "terminologies" | "server" => {
                    return Err(Error::unsupported(format_args!("%{name}")).at(span));
                }
                _ => (After::Value, 0),
            },
            (Some(_), ..) => (After::Value, 0),
            (None, Some(Name(namespace)), Some(Selector(name, _))) => match &**namespace {
                "FHIR" => (After::Nothing, 1),
                "System" => {
                    return Err(
                        Error::unsupported("an instance selector for a System type").at(name.span)
                    );
                }
                _ => (After::Nothing, 0),
            },
            (None, ..) => (After::Nothing, 0),
        };
    let start = if after == After::Value { start.map(expression).transpose()? } else { None };
    let mut lowered = Vec::with_capacity(steps.len());
    for written in steps.into_iter().skip(skipped) {
        lowered.push(step(written, after)?);
        after = After::Value;
    }
    Ok(ExprKind::Path(start.map(Box::new), lowered))
}

fn step(syntax::Step { kind, span }: syntax::Step, after: After) -> Result<Step> {
    let kind = match kind {
        syntax::StepKind::Name(name)
            if after == After::Nothing && name.starts_with(char::is_uppercase) =>
        {
            StepKind::TypeOrMember(Name::new(&name))
        }
        syntax::StepKind::Name(name) => StepKind::Member(Name::new(&name)),
        syntax::StepKind::Index(index) => StepKind::Index(expression(index)?),
        syntax::StepKind::Type(operator, names) => {
            StepKind::Type(operator, type_name(&names, span)?)
        }
        syntax::StepKind::Call(name, arguments) => {
            let lower = if after == After::Factory { factory_call } else { call };
            lower(&name.text, arguments, span).map_err(|error| error.at(name.span))?
        }
        syntax::StepKind::Selector(name, elements) => selector(name, elements, span)?,
    };
    Ok(Step { kind, span })
}

fn call(name: &str, arguments: Vec<Argument>, span: Span) -> Result<StepKind> {
    let type_step =
        |operator, arguments| Ok(StepKind::Type(operator, type_argument(arguments, span)?));
    match name {
        "is" => type_step(TypeOperator::Is, arguments),
        "as" => type_step(TypeOperator::As, arguments),
        "ofType" => type_step(TypeOperator::OfType, arguments),
        "defineVariable" if matches!(arguments.len(), 1 | 2) => {
            values(arguments).map(StepKind::Define)
        }
        "defineVariable" => {
            Err(Error::semantic("defineVariable() takes a name and, if wanted, a value"))
        }
        "sort" => {
            let function = functions::find(name, arguments.len())?;
            let keys: Result<(Vec<Expr>, Vec<Direction>)> =
                arguments.into_iter().map(sort_key).collect();
            keys.map(|(keys, directions)| {
                invoke(function, keys, Detail::Directions(directions), span)
            })
        }
        _ => {
            let function = functions::find(name, arguments.len())?;
            Ok(invoke(function, values(arguments)?, Detail::None, span))
        }
    }
}

fn factory_call(name: &str, arguments: Vec<Argument>, span: Span) -> Result<StepKind> {
    let function = functions::find_in_factory(name, arguments.len())?;
    let makes =
        |type_name: &str| Detail::Makes { type_name: type_name.to_owned(), elements: Vec::new() };
    let (detail, arguments) = match name {
        "create" => (makes(&type_argument(arguments, span)?.name), Vec::new()),
        "withExtension" | "withProperty" => (Detail::None, values(arguments)?),
        "extension" => (makes(function.name), values(arguments)?),
        _ => (makes(name), values(arguments)?),
    };
    Ok(invoke(function, arguments, detail, span))
}

fn selector(name: Word, elements: Vec<(Cow<str>, syntax::Expr)>, span: Span) -> Result<StepKind> {
    let lower = |(name, value): (Cow<str>, _)| Ok((name.into_owned(), expression(value)?));
    let (elements, values) =
        elements.into_iter().map(lower).collect::<Result<(Vec<_>, Vec<_>)>>()?;
    let detail = Detail::Makes { type_name: name.text.into_owned(), elements };
    Ok(invoke(&functions::SELECTOR, values, detail, span))
}

fn invoke(
    function: &'static Function,
    arguments: Vec<Expr>,
    detail: Detail,
    span: Span,
) -> StepKind {
    let is_constant = |argument: &Expr| matches!(argument.kind, ExprKind::Literal(_));
    let site = Site::new(function.name, span, arguments.iter().map(is_constant), detail);
    StepKind::Call(Invocation { function, arguments, site })
}

fn values(arguments: Vec<Argument>) -> Result<Vec<Expr>> {
    arguments.into_iter().map(value).collect()
}

fn value(Argument { value, direction }: Argument) -> Result<Expr> {
    match direction {
        Some(word) => {
            Err(Error::new(ErrorKind::Syntax, "only sort() takes a direction").at(word.span))
        }
        None => expression(value),
    }
}

/// A leading minus is a direction too, and so works on strings and dates.
fn sort_key(Argument { value, direction }: Argument) -> Result<(Expr, Direction)> {
    let is_descending = direction.is_some_and(|word| word.text == "desc");
    let key = expression(value)?;
    Ok(match key.kind {
        ExprKind::Negate(inner) if !is_descending => (*inner, Direction::Negated),
        _ if is_descending => (key, Direction::Descending),
        _ => (key, Direction::Ascending),
    })
}

/// The type that the only argument names.
fn type_argument(arguments: Vec<Argument>, span: Span) -> Result<TypeName> {
    let name_of = |step: syntax::Step<'_>| match step.kind {
        syntax::StepKind::Name(name) => Some(name.into_owned()),
        _ => None,
    };
    let names: Option<Vec<String>> = match <[Argument; 1]>::try_from(arguments) {
        Ok([Argument { value, direction: None }]) => match value.kind {
            syntax::ExprKind::Path(None, steps) => steps.into_iter().map(name_of).collect(),
            _ => None,
        },
        _ => None,
    };
    type_name(&names.unwrap_or_default(), span)
}

fn type_name(names: &[impl AsRef<str>], span: Span) -> Result<TypeName> {
    let (namespace, name) = match names {
        [name] => (None, name),
        [namespace, name] if namespace.as_ref() == "FHIR" => (Some(TypeNamespace::Fhir), name),
        [namespace, name] if namespace.as_ref() == "System" => (Some(TypeNamespace::System), name),
        _ => {
            let message = "expected a type, such as Quantity, FHIR.string or System.String";
            return Err(Error::semantic(message).at(span));
        }
    };
    Ok(TypeName::new(namespace, name.as_ref()))
}
